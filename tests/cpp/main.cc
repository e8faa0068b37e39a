// SPDX-License-Identifier: MIT

// Runs the test suite against an installed ns-3, which has no test runner of its own.
// With no arguments it runs every case and names each; ns-3's --help lists the options.

#include "ns3/test.h"

#include <string>

int
main(int argc, char* argv[])
{
    std::string suite = "--suite=jitroute";
    std::string verbose = "--verbose";
    char* everything[] = {argv[0], suite.data(), verbose.data(), nullptr};
    return argc > 1 ? ns3::TestRunner::Run(argc, argv) : ns3::TestRunner::Run(3, everything);
}
