// SPDX-License-Identifier: MIT

// The members are in host.cc and the host-*.cc files. Each of those instantiates its own.

#ifndef JITROUTE_HOST_H
#define JITROUTE_HOST_H

#include "port.h"
#include "trace-connections.h"

#include "ns3/event-id.h"
#include "ns3/jitroute-link-feedback.h"
#include "ns3/node.h"

#include <array>
#include <unordered_map>

namespace ns3::jitroute
{

/// Prints advice on standard error, once in a simulation however many nodes give it.
void Warn(const std::string& advice);

/// Runs one Rust agent: feeds it packets, time and link events, and carries out its actions.
template <typename Version>
class Host
{
    using S = Stack<Version>;
    using IpAddress = typename Version::Address;

  public:
    /// A data packet that the agent has yet to rule on.
    struct Held
    {
        Ptr<const Packet> packet;
        typename S::Header header;
        /// Null for a packet that spends no hop: this node's own, or one that the MAC gave back.
        typename S::Forwarder forward;
        /// Tells the IP stack of a drop. May be empty.
        std::function<void()> fail;
    };

    /// Throws std::invalid_argument if the owner's settings contradict each other.
    Host(BasicRouting<Version>& owner, uint64_t seed);
    ~Host();
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;

    static ffi::Flow FlowOf(IpAddress source,
                            IpAddress destination,
                            uint32_t arrivedOn = NO_INTERFACE);

    /// Applies new settings, or throws std::invalid_argument and keeps the old.
    void Reconfigure(const std::map<std::string, std::string>& settings);

    /// Tells the agent the present state of an interface.
    void Sync(uint32_t interface);
    /// Null unless the agent runs on the interface.
    Port<Version>* FindPort(uint32_t interface) const;
    /// What an interface's MAC reports. Null if it reports nothing, or was never opened.
    Ptr<LinkFeedback> FindFeedback(uint32_t interface) const;
    const ffi::Router& GetRouter() const;
    bool IsInList() const;

    /// Readies the processor's caches for a control packet that is on its way up the IP stack.
    /// Other nodes have emptied them since the last, so most of its cost is waiting for memory.
    void Warm() const;

    /// The route for a packet that can leave at once, or null.
    typename S::Route FindRoute(const ffi::Flow& flow);
    /// The route to a destination, or null. Looking changes nothing.
    typename S::Route PeekRoute(IpAddress source, IpAddress destination) const;
    /// Hands over a packet that has no route yet.
    void Hold(Held held, const ffi::Flow& flow);
    /// Hands over one of this node's own packets, in fragments if it is too large for any link.
    void HoldOwn(Held held, ffi::Flow flow);
    /// Relays a broadcast to the subnet if it is to be. Returns false for a copy that has come
    /// before.
    bool TakeBroadcast(Held held, uint32_t interface, bool isOwn);
    /// Drops a packet that the user's filter refused.
    void DropFiltered(const Held& held);

    /// Calls `call(router, now)`. Its actions follow in an event of their own, so this is safe
    /// from inside the MAC.
    template <typename Call>
    void Tell(Call call)
    {
        call(*m_router, NowNanos());
        Rearm();
    }

  private:
    void Open(uint32_t interface);
    void Listen(uint32_t interface);
    void SyncForwarding(uint32_t interface);
    void GiveWarnings() const;

    void OnFrame(Ptr<NetDevice> device,
                 Ptr<const Packet> frame,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type);
    void NoteRefusal(uint32_t interface, Ptr<const Packet> frame);
    bool TakeOffer(uint32_t interface, const Packet& packet, const Address& from);
    /// Hands over the control packet in m_bytes.
    void Receive(uint32_t interface,
                 const Port<Version>& port,
                 IpAddress sender,
                 const Address& link,
                 bool isOneHop);
    static void OnLinkReport(Host* host, uint32_t interface, const LinkReport& report);
    void TellBacklog();
    void OnTimer();

    void Drain();
    void Rearm();
    void Carry(const ffi::Output& output);
    void Release(const ffi::Output& output);
    void Discard(const Held& held, std::string reason) const;
    void Report(const ffi::Output& output) const;

    /// Tells the agent which callbacks and sinks there are. ns-3 gives no notice of a new sink.
    void SyncHooks();
    void Consult();
    /// In metres; NaN if either node has no position.
    double DistanceTo(IpAddress neighbor);

    BasicRouting<Version>& m_owner;
    Ptr<typename Version::Ip> m_ip;
    Ptr<Node> m_node;
    rust::Box<ffi::Router> m_router;
    std::map<uint32_t, std::unique_ptr<Port<Version>>> m_ports;
    /// FindPort's last answer. Most nodes have one port, and ask for it several times a frame.
    mutable std::pair<uint32_t, Port<Version>*> m_latestPort{};
    /// One entry for each interface that was ever opened; null if its MAC reports nothing.
    std::map<uint32_t, Ptr<LinkFeedback>> m_feedback;
    TraceConnections m_connections;
    /// The events that add a frame handler for each of those.
    std::vector<EventId> m_listenings;
    std::unordered_map<uint64_t, Held> m_held;
    uint64_t m_lastHandle = 0;
    std::vector<uint8_t> m_bytes;
    EventId m_timer;
    uint64_t m_timerDue = NEVER;
    bool m_draining = false;
    /// What SyncHooks last told.
    std::array<bool, 3> m_hooks{};
};

} // namespace ns3::jitroute

#endif
