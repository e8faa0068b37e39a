// SPDX-License-Identifier: MIT

// For tests of what ends a program.

#ifndef JITROUTE_TEST_FAILURE_H
#define JITROUTE_TEST_FAILURE_H

#include <exception>
#include <functional>
#include <iostream>
#include <stdexcept>
#include <string>
#include <sys/wait.h>
#include <unistd.h>

namespace ns3::jitroute::test
{

/// Runs `action` in a child process, since ns-3 ends the program on a refused value, and leaks an
/// event that throws. Returns what it printed if it failed, and nothing if it succeeded.
inline std::string
FailureOf(const std::function<void()>& action)
{
    int ends[2];
    std::cout.flush();
    const pid_t child = pipe(ends) == 0 ? fork() : -1;
    if (child < 0)
    {
        throw std::runtime_error("cannot start a process");
    }
    if (child == 0)
    {
        dup2(ends[1], STDOUT_FILENO);
        dup2(ends[1], STDERR_FILENO);
        std::set_terminate([] { _exit(1); });
        try
        {
            action();
            _exit(0);
        }
        catch (const std::invalid_argument& error)
        {
            std::cerr << error.what() << std::endl;
        }
        _exit(1);
    }
    close(ends[1]);
    std::string output;
    char block[4096];
    for (ssize_t size; (size = read(ends[0], block, sizeof block)) > 0;)
    {
        output.append(block, size);
    }
    close(ends[0]);
    int status = 0;
    waitpid(child, &status, 0);
    return status == 0 ? "" : output;
}

} // namespace ns3::jitroute::test

#endif
