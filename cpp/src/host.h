// SPDX-License-Identifier: MIT

#ifndef JITROUTE_HOST_H
#define JITROUTE_HOST_H

#include "bridge.h"
#include "port.h"
#include "trace-connections.h"

#include "ns3/event-id.h"
#include "ns3/jitroute-link-feedback.h"
#include "ns3/node.h"

#include <unordered_map>

namespace ns3::jitroute
{

/// Runs one Rust agent: feeds it packets, time and link events, and carries out its actions.
class Host
{
  public:
    /// A data packet that the agent has yet to rule on.
    struct Held
    {
        Ptr<const Packet> packet;
        Ipv4Header header;
        /// Null for this node's own packets, which are sent rather than forwarded.
        Ipv4RoutingProtocol::UnicastForwardCallback forward;
        /// Tells the IP stack of a drop. May be empty.
        std::function<void()> fail;
    };

    /// Throws std::invalid_argument if the owner's settings contradict each other.
    Host(AgentRouting& owner, uint64_t seed);
    ~Host();
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;

    /// Applies new settings, or throws std::invalid_argument and keeps the old.
    void Reconfigure(const std::map<std::string, std::string>& settings);

    /// Tells the agent the present state of an interface.
    void Sync(uint32_t interface);
    /// Null unless the agent runs on the interface.
    Port* FindPort(uint32_t interface) const;

    /// What an interface's MAC reports. Null if it reports nothing, or was never opened.
    Ptr<LinkFeedback> FindFeedback(uint32_t interface) const;

    /// Readies the processor's caches for a control packet that is on its way up the IP stack.
    /// Other nodes have emptied them since the last, so most of its cost is waiting for memory.
    void Warm(uint32_t interface) const;

    /// The route for a packet that can leave at once, or null.
    Ptr<Ipv4Route> FindRoute(const ffi::Flow& flow);
    /// Hands over a packet that has no route yet.
    void Hold(Held held, const ffi::Flow& flow, bool continues = false);
    /// Hands over one of this node's own packets, in fragments if it is too large for any link.
    void HoldOwn(Held held, const ffi::Flow& flow);

    const ffi::Router& GetRouter() const;

    /// Calls `call(router, now)`. Its actions follow in an event of their own, so this is safe
    /// from inside the MAC.
    template <typename Call>
    void Tell(Call call)
    {
        call(*m_router, NowNanos());
        Rearm();
    }

  private:
    void OnFrame(Ptr<NetDevice> device,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type);
    void NoteRefusal(uint32_t interface, Ptr<const Packet> frame);
    bool TakeOffer(uint32_t interface, const Packet& packet, const Address& from);
    /// Pairs the sender of the control packet in m_bytes with a link address, if it is believed.
    void Learn(uint32_t interface, Port& port, Ipv4Address sender, const Address& link);
    /// Hands over the control packet in m_bytes.
    void Receive(uint32_t interface, const Port& port, Ipv4Address sender);
    static void OnLinkReport(Host* host, uint32_t interface, const LinkReport& report);
    void NoteLinkReport(uint32_t interface, const LinkReport& report);
    void OnTimer();
    void Open(uint32_t interface);
    void Listen(uint32_t interface);
    void SyncForwarding(uint32_t interface);
    void Warn() const;

    void Drain();
    void Rearm();
    void Carry(const ffi::Output& output);
    void Release(const ffi::Output& output);
    void ReportDrop(const DataDrop& drop) const;
    void Report(const ffi::Output& output) const;

    AgentRouting& m_owner;
    Ptr<Ipv4> m_ipv4;
    Ptr<Node> m_node;
    rust::Box<ffi::Router> m_router;
    std::map<uint32_t, std::unique_ptr<Port>> m_ports;
    /// FindPort's last answer. Most nodes have one port, and ask for it several times a frame.
    mutable std::pair<uint32_t, Port*> m_latestPort{};
    /// One entry for each interface that was ever opened; null if its MAC reports nothing.
    std::map<uint32_t, Ptr<LinkFeedback>> m_feedback;
    TraceConnections m_connections;
    /// The events that add a frame handler for each of those.
    std::vector<EventId> m_listenings;
    std::unordered_map<uint64_t, Held> m_held;
    uint64_t m_lastHandle = 0;
    std::vector<uint8_t> m_bytes;
    EventId m_timer;
    uint64_t m_timerDue;
    /// A cheaper link than any before may draw a warning.
    double m_cheapestLink = 1;
    bool m_draining = false;
};

} // namespace ns3::jitroute

#endif
