// SPDX-License-Identifier: MIT

#ifndef JITROUTE_LINK_ADDRESSES_H
#define JITROUTE_LINK_ADDRESSES_H

#include "ns3/address.h"
#include "ns3/ipv4-address.h"

#include <optional>
#include <vector>

namespace ns3::jitroute
{

/**
 * The IP address of each device that was heard on one link.
 *
 * Every frame looks here after the other nodes have emptied the processor's caches. A scan of one
 * block then costs less than the pointers of a map.
 */
class LinkAddresses
{
  public:
    /// Beyond this many devices the oldest is forgotten, and left to ARP until it is heard again.
    static constexpr size_t CAPACITY = 4096;

    /// The device that last sent from this address, or null.
    const Address* FindLink(Ipv4Address neighbor) const;
    std::optional<Ipv4Address> FindNeighbor(const Address& link) const;

    /// Returns the IP address that `link` had before, if it was the last to use that.
    std::optional<Ipv4Address> Learn(Ipv4Address neighbor, const Address& link);

    /// Readies the processor's caches for a search.
    void Warm() const;

  private:
    struct Device
    {
        uint32_t neighbor;
        uint32_t linkHash;
        Address link;
    };

    std::vector<Device>::const_iterator Find(const Address& link) const;

    /// In the order in which they took their addresses.
    std::vector<Device> m_devices;
};

} // namespace ns3::jitroute

#endif
