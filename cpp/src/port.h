// SPDX-License-Identifier: MIT

#ifndef JITROUTE_PORT_H
#define JITROUTE_PORT_H

#include "ip-versions.h"

#include "ns3/jitroute-link-feedback.h"
#include "ns3/socket.h"

namespace ns3::jitroute
{

/// One interface that the agent runs on, with its control socket.
template <typename Version>
class Port
{
    using S = Stack<Version>;
    using IpAddress = typename Version::Address;

  public:
    Port(Ptr<typename Version::Ip> ip, uint32_t index, const ffi::Router& router);
    ~Port();
    Port(const Port&) = delete;
    Port& operator=(const Port&) = delete;

    /// Takes the next control packet and its sender; null if there is none.
    Ptr<Packet> Receive(IpAddress& sender);
    /// Sends a control packet one hop, bypassing routing.
    void Send(rust::Slice<const uint8_t> bytes, IpAddress to);

    /**
     * A route through `nextHop`. That has sent us a control packet, so its link address is known
     * without asking. In ns-3, ARP and neighbour discovery hold only three packets, and ARP shuns a
     * neighbour for 100 s after one failure.
     */
    typename S::Route MakeRoute(IpAddress source, IpAddress destination, IpAddress nextHop);

    /// The address that control packets leave from, and the forwarding switch, as the agent has
    /// them.
    IpAddress address;
    bool forwarding = true;
    const Ptr<NetDevice> device;
    /// Null if the MAC reports nothing.
    const Ptr<LinkFeedback> feedback;

  private:
    Ptr<typename Version::Ip> m_ip;
    uint32_t m_index;
    const ffi::Router& m_router;
    Ptr<Socket> m_socket;
    bool m_needsBroadcastFrames;
    uint16_t m_packetsSent = 0;
};

} // namespace ns3::jitroute

#endif
