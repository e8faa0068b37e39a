// SPDX-License-Identifier: MIT

#ifndef JITROUTE_PORT_H
#define JITROUTE_PORT_H

#include "link-addresses.h"

#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4.h"
#include "ns3/socket.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::jitroute
{

/**
 * One interface that the agent runs on: its control socket, and its neighbours' link addresses.
 *
 * Every next hop has sent us a control packet, so its link address is known without asking. That
 * avoids ARP, which in ns-3 holds three packets and shuns a neighbour for 100 s after one failure.
 */
class Port
{
  public:
    Port(Ptr<Ipv4> ipv4, uint32_t index);
    ~Port();
    Port(const Port&) = delete;
    Port& operator=(const Port&) = delete;

    Ptr<NetDevice> GetDevice() const;
    /// The address that control packets leave from.
    Ipv4Address GetAddress() const;

    /// Takes the next control packet and its sender; null if there is none.
    Ptr<Packet> Receive(Ipv4Address& sender);
    /// Sends a control packet one hop, bypassing routing.
    void Send(Ptr<Packet> packet, Ipv4Address to);

    /// A route through `nextHop`, whose ARP entry is made ready for it.
    Ptr<Ipv4Route> MakeRoute(Ipv4Address source, Ipv4Address destination, Ipv4Address nextHop);

    /// The forwarding switch as the agent last heard of it.
    bool forwarding = true;
    LinkAddresses neighbors;

  private:
    void PrimeArp(Ipv4Address neighbor);

    Ptr<Ipv4> m_ipv4;
    Ptr<Ipv4Interface> m_interface;
    Ptr<Socket> m_socket;
    uint16_t m_identification = 0;
};

/// A route that leaves by `device`. With the gateway 0.0.0.0, the destination is on the link.
Ptr<Ipv4Route> MakeRoute(Ptr<NetDevice> device,
                         Ipv4Address source,
                         Ipv4Address destination,
                         Ipv4Address gateway = Ipv4Address::GetAny());

} // namespace ns3::jitroute

#endif
