// SPDX-License-Identifier: MIT

// The inputs of the agent. host-output.cc has what follows from them.

#include "host.h"
#include "prefetch.h"
#include "routing-packets.h"
#include "serial-tag.h"

#include <utility>

namespace ns3::jitroute
{

template <typename Version>
ffi::Flow
Host<Version>::FlowOf(IpAddress source, IpAddress destination, uint32_t arrivedOn)
{
    return {S::ToRust(source), S::ToRust(destination), NO_INTERFACE, arrivedOn, false, false, {}};
}

template <typename Version>
void
Host<Version>::Warm() const
{
    static const size_t routerSize = rust::size_of<ffi::Router>();
    Prefetch(&*m_router, routerSize);
    Prefetch(this, sizeof(*this));
    Prefetch(m_bytes.data(), m_bytes.size());
    Prefetch(&m_owner.m_rxTrace, sizeof(m_owner.m_rxTrace));
}

// The IP stack's handler has just seen this frame, so whatever is in the socket came in it. Reading
// the socket here pairs a control packet with its sender's link address.
template <typename Version>
void
Host<Version>::OnFrame(Ptr<NetDevice> device,
                       Ptr<const Packet> frame,
                       uint16_t,
                       const Address& from,
                       const Address&,
                       NetDevice::PacketType)
{
    const uint32_t interface = m_ip->GetInterfaceForDevice(device);
    Port<Version>* port = FindPort(interface);
    if (!port)
    {
        return;
    }
    IpAddress sender;
    const Ptr<Packet> packet = port->Receive(sender);
    if (!packet)
    {
        return NoteRefusal(interface, frame);
    }
    m_bytes.resize(packet->GetSize());
    packet->CopyData(m_bytes.data(), m_bytes.size());
    typename S::Header header;
    frame->PeekHeader(header);
    const bool isOneHop = header.GetDestination().IsMulticast() || S::HopLimitOf(header) == 1 ||
                          S::IsLinkScope(sender);
    Receive(interface, *port, sender, from, isOneHop);
}

template <typename Version>
bool
Host<Version>::TakeOffer(uint32_t interface, const Packet& packet, const Address& from)
{
    const Port<Version>* port = FindPort(interface);
    Warm();
    m_bytes.resize(packet.GetSize());
    packet.CopyData(m_bytes.data(), m_bytes.size());
    const std::optional<Ipv4Address> sender = port ? FindManetSender(m_bytes) : std::nullopt;
    if (sender)
    {
        m_bytes.erase(m_bytes.begin(), m_bytes.begin() + PLAIN_HEADERS);
        Receive(interface, *port, S::FromRust({0, sender->Get()}), from, true);
    }
    return sender.has_value();
}

// A list drops what may not be forwarded without asking its protocols. The agent must still learn
// of it, or the sender would never look for another way.
template <typename Version>
void
Host<Version>::NoteRefusal(uint32_t interface, Ptr<const Packet> frame)
{
    if (m_ip->IsForwarding(interface) || !IsInList())
    {
        return;
    }
    const Ptr<Packet> packet = frame->Copy();
    typename S::Header header;
    packet->RemoveHeader(header);
    const IpAddress destination = header.GetDestination();
    if (!S::EndsHere(*m_ip, destination, interface) &&
        m_ip->GetInterfaceForAddress(destination) < 0)
    {
        SyncForwarding(interface);
        Hold({packet, header, {}, {}}, FlowOf(header.GetSource(), destination, interface));
    }
}

template <typename Version>
void
Host<Version>::Receive(uint32_t interface,
                       const Port<Version>& port,
                       IpAddress sender,
                       const Address& link,
                       bool isOneHop)
{
    const ffi::Neighbor from{interface, S::ToRust(sender)};
    if (!m_router->admit(NowNanos(), from, ToRust(link), isOneHop, AsSlice(m_bytes)))
    {
        return;
    }
    ffi::Price price = ffi::Price::Unknown;
    double value = 0;
    if (m_owner.m_linkCallback)
    {
        price = m_owner.m_linkCallbackIsQuality ? ffi::Price::Quality : ffi::Price::Cost;
        value = m_owner.m_linkCallback(port.address, sender);
    }
    else if (port.feedback && port.feedback->m_quality)
    {
        price = ffi::Price::Measured;
        value = *port.feedback->m_quality;
    }
    SyncForwarding(interface);
    SyncHooks();
    if (Checked(
            [&] { return m_router->receive(NowNanos(), from, price, value, AsSlice(m_bytes)); }))
    {
        GiveWarnings();
    }
    Drain();
}

template <typename Version>
void
Host<Version>::OnLinkReport(Host* host, uint32_t interface, const LinkReport& report)
{
    // A neighbour's other protocols say nothing of whether it still routes ours.
    const bool isOfOurStack = report.protocol == S::Layer3::PROT_NUMBER;
    if (report.event == LinkEvent::Overheard && report.protocol != 0 && !isOfOurStack)
    {
        return;
    }
    // Both enums list the events in the same order.
    const auto event = static_cast<ffi::LinkEvent>(report.event);
    const bool isLoss = report.event == LinkEvent::Failed || report.event == LinkEvent::Congested ||
                        report.event == LinkEvent::FailedAlong;
    const auto start =
        isLoss && isOfOurStack && report.packet ? ReadIpStart(*report.packet) : std::nullopt;
    const ffi::Link link = ToRust(report.neighbor);
    if (isLoss || report.event == LinkEvent::Acknowledged)
    {
        host->TellBacklog();
    }
    if (!start || start->udpPort == MANET_PORT)
    {
        host->m_router->link_event(NowNanos(), interface, link, event);
        return host->Rearm();
    }
    const Ptr<Packet> packet = report.packet->Copy();
    typename S::Header header;
    packet->RemoveHeader(header);
    const ffi::Flow flow = FlowOf(header.GetSource(), header.GetDestination());
    const ffi::Undelivered lost{++host->m_lastHandle, S::IdentityOf(*packet, header), flow};
    const ffi::Ruling ruling = host->m_router->data_lost(NowNanos(), interface, link, event, lost);
    if (ruling.is_kept)
    {
        if (SerialTag serial; packet->PeekPacketTag(serial))
        {
            serial.isResent = true;
            packet->ReplacePacketTag(serial);
        }
        host->m_held.emplace(lost.packet, Held{packet, header, {}, {}});
    }
    else if (!ruling.reason.empty())
    {
        host->Discard({packet, header, {}, {}}, std::string(ruling.reason));
    }
    host->Rearm();
}

template <typename Version>
typename Stack<Version>::Route
Host<Version>::FindRoute(const ffi::Flow& flow)
{
    SyncForwarding(flow.arrived_on);
    ffi::Neighbor hop{};
    Port<Version>* port =
        m_router->next_hop(NowNanos(), flow, hop) ? FindPort(hop.interface) : nullptr;
    Rearm();
    if (!port)
    {
        return nullptr;
    }
    return port->MakeRoute(S::FromRust(flow.source),
                           S::FromRust(flow.destination),
                           S::FromRust(hop.address));
}

template <typename Version>
typename Stack<Version>::Route
Host<Version>::PeekRoute(IpAddress source, IpAddress destination) const
{
    ffi::Neighbor hop{};
    if (!m_router->peek_next_hop(NowNanos(), S::ToRust(destination), hop))
    {
        return nullptr;
    }
    return MakeRoute<Version>(m_ip->GetNetDevice(hop.interface),
                              source,
                              destination,
                              S::FromRust(hop.address));
}

template <typename Version>
void
Host<Version>::Hold(Held held, const ffi::Flow& flow)
{
    m_held.emplace(++m_lastHandle, std::move(held));
    m_router->route(NowNanos(), m_lastHandle, flow);
    Drain();
}

// The agent can then pace the fragments, which the IP stack would send in one burst.
template <typename Version>
void
Host<Version>::HoldOwn(Held held, ffi::Flow flow)
{
    constexpr uint32_t leastPayload = 8;
    uint32_t mtu = 0;
    for (const auto& [interface, port] : m_ports)
    {
        mtu = std::max<uint32_t>(mtu, port->device->GetMtu());
    }
    const uint32_t headerSize = held.header.GetSerializedSize();
    // Only its source may fragment an IPv6 packet.
    const bool mayFragment = std::is_same_v<Version, Version4> || !flow.from_outside;
    if (!mayFragment || held.packet->GetSize() + headerSize <= mtu ||
        mtu < headerSize + leastPayload)
    {
        return Hold(std::move(held), flow);
    }
    const auto failOnce = [fail = std::make_shared<std::function<void()>>(held.fail)] {
        if (*fail)
        {
            std::exchange(*fail, nullptr)();
        }
    };
    for (const auto& [fragment, header] : S::Fragment(*m_ip, held.packet, held.header, mtu))
    {
        Hold({fragment, header, {}, failOnce}, flow);
        flow.continues = true;
    }
}

template <typename Version>
bool
Host<Version>::TakeBroadcast(Held held, uint32_t interface, bool isOwn)
{
    if (!m_router->relays_broadcasts() || !FindPort(interface))
    {
        return true;
    }
    const ffi::Flow flow = FlowOf(held.header.GetSource(), held.header.GetDestination());
    if (isOwn || !m_router->is_new_broadcast(NowNanos(), flow.source, S::IdentityOf(held.header)))
    {
        return false;
    }
    if (S::HopLimitOf(held.header) > 1 && m_ip->IsForwarding(interface))
    {
        m_held.emplace(++m_lastHandle, std::move(held));
        m_router->relay_broadcast(NowNanos(), m_lastHandle, {interface, flow.destination});
        Rearm();
    }
    return true;
}

template <typename Version>
void
Host<Version>::DropFiltered(const Held& held)
{
    Discard(held, std::string(m_router->data_filtered()));
}

template <typename Version>
void
Host<Version>::TellBacklog()
{
    uint32_t frames = 0;
    for (const auto& [interface, port] : m_ports)
    {
        frames = std::max(frames, port->feedback ? port->feedback->GetBacklog() : 0);
    }
    m_router->set_backlog(NowNanos(), frames);
}

template <typename Version>
void
Host<Version>::OnTimer()
{
    m_owner.NotifyTimeout();
    m_timerDue = NEVER;
    TellBacklog();
    SyncHooks();
    m_router->timeout(NowNanos());
    Drain();
}

template <typename Version>
void
Host<Version>::Rearm()
{
    if (m_draining)
    {
        return;
    }
    const uint64_t due = m_router->deadline();
    // A timer that is too early is left to fire, which is cheaper than moving it each time.
    if (due >= m_timerDue && due != NEVER)
    {
        return;
    }
    m_timer.Cancel();
    m_timerDue = due;
    if (due != NEVER)
    {
        m_timer = Simulator::Schedule(TimeUntil(due), &Host::OnTimer, this);
    }
}

template class Host<Version4>;
template class Host<Version6>;

} // namespace ns3::jitroute
