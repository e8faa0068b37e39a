// SPDX-License-Identifier: MIT

#include "link-addresses.h"

#include "prefetch.h"

#include <algorithm>
#include <string_view>

namespace ns3::jitroute
{
namespace
{

uint32_t
HashOf(const Address& link)
{
    uint8_t bytes[Address::MAX_SIZE];
    const uint32_t size = link.CopyTo(bytes);
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(bytes), size});
}

} // namespace

const Address*
LinkAddresses::FindLink(Ipv4Address neighbor) const
{
    const auto hasIt = [bits = neighbor.Get()](const Device& device) {
        return device.neighbor == bits;
    };
    const auto found = std::find_if(m_devices.rbegin(), m_devices.rend(), hasIt);
    return found == m_devices.rend() ? nullptr : &found->link;
}

std::vector<LinkAddresses::Device>::const_iterator
LinkAddresses::Find(const Address& link) const
{
    const auto isIt = [&link, hash = HashOf(link)](const Device& device) {
        return device.linkHash == hash && device.link == link;
    };
    return std::find_if(m_devices.begin(), m_devices.end(), isIt);
}

std::optional<Ipv4Address>
LinkAddresses::FindNeighbor(const Address& link) const
{
    const auto found = Find(link);
    return found == m_devices.end() ? std::nullopt : std::optional(Ipv4Address(found->neighbor));
}

std::optional<Ipv4Address>
LinkAddresses::Learn(Ipv4Address neighbor, const Address& link)
{
    std::optional<Ipv4Address> given;
    if (const auto known = Find(link); known != m_devices.end())
    {
        const Ipv4Address before(known->neighbor);
        // Another device may have taken the old address over already.
        if (before != neighbor && FindLink(before) == &known->link)
        {
            given = before;
        }
        m_devices.erase(known);
    }
    else if (m_devices.size() == CAPACITY)
    {
        m_devices.erase(m_devices.begin());
    }
    m_devices.push_back({neighbor.Get(), HashOf(link), link});
    return given;
}

void
LinkAddresses::Warm() const
{
    Prefetch(m_devices.data(), m_devices.size() * sizeof(Device));
}

} // namespace ns3::jitroute
