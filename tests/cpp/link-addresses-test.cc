// SPDX-License-Identifier: MIT

// Not in the module's own suite, which sees only the public headers.

#include "../../cpp/src/link-addresses.h"
#include "../../ns3-module/test/jitroute-test-suite.h"

#include "ns3/mac48-address.h"

namespace ns3::jitroute::test
{
namespace
{

LOADNG_TEST(AFullTableOfLinkAddressesForgetsOnlyTheOldest)
{
    LinkAddresses table;
    const auto neighbor = [](uint32_t n) { return Ipv4Address(0x0a000001 + n); };
    for (uint32_t n = 0; n <= LinkAddresses::CAPACITY; ++n)
    {
        table.Learn(neighbor(n), Mac48Address::Allocate());
    }
    EXPECT(table.FindLink(neighbor(0)) != nullptr, ==, false);
    EXPECT(table.FindLink(neighbor(1)) != nullptr, ==, true);
    EXPECT(table.FindLink(neighbor(LinkAddresses::CAPACITY)) != nullptr, ==, true);
}

} // namespace
} // namespace ns3::jitroute::test
