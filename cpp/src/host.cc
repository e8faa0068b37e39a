// SPDX-License-Identifier: MIT

// The inputs of the agent. host-output.cc has what follows from them.

#include "host.h"

#include "prefetch.h"
#include "routing-packets.h"
#include "wifi-feedback.h"

#include "ns3/ipv4-l3-protocol.h"

#include <iostream>
#include <utility>

namespace ns3::jitroute
{
namespace
{

constexpr uint32_t FRAGMENT_UNIT = 8;

/// A device's own feedback comes first, so that a user can replace ours for Wi-Fi.
Ptr<LinkFeedback>
FeedbackOf(Ptr<NetDevice> device)
{
    const Ptr<LinkFeedback> own = device->GetObject<LinkFeedback>();
    const Ptr<WifiNetDevice> wifi = DynamicCast<WifiNetDevice>(device);
    return own || !wifi ? own : Ptr<LinkFeedback>(CreateObject<WifiFeedback>(wifi));
}

/// The IPv4 packet that a report says was lost, unless it is a control packet.
std::optional<DataDrop>
FindLostData(const LinkReport& report)
{
    const bool isLoss = report.event == LinkEvent::Failed || report.event == LinkEvent::Congested;
    if (!isLoss || !report.packet || report.protocol != Ipv4L3Protocol::PROT_NUMBER)
    {
        return std::nullopt;
    }
    const std::optional<IpStart> start = ReadIpStart(*report.packet);
    if (!start || start->udpPort == MANET_PORT)
    {
        return std::nullopt;
    }
    const Ptr<Packet> packet = report.packet->Copy();
    Ipv4Header header;
    packet->RemoveHeader(header);
    return DataDrop{packet, header, ""};
}

} // namespace

Host::Host(AgentRouting& owner, uint64_t seed)
    : m_owner(owner),
      m_ipv4(owner.m_ipv4),
      m_node(m_ipv4->GetObject<Node>()),
      m_router(Checked([&] {
          return ffi::new_router(ToRust(owner.m_protocol),
                                 seed,
                                 AsSlice(AsAssignments(owner.m_settings)));
      })),
      m_timerDue(NEVER)
{
    Warn();
}

Host::~Host()
{
    m_timer.Cancel();
    for (const auto& [interface, feedback] : m_feedback)
    {
        if (feedback)
        {
            feedback->m_takeIpv4 = nullptr;
        }
    }
    for (EventId& listening : m_listenings)
    {
        listening.Cancel();
        m_node->UnregisterProtocolHandler(MakeCallback(&Host::OnFrame, this));
    }
}

void
Host::Reconfigure(const std::map<std::string, std::string>& settings)
{
    Checked([&] { m_router->reconfigure(AsSlice(AsAssignments(settings))); });
    Warn();
    Rearm();
}

void
Host::Warn() const
{
    // Every node has the same advice to give.
    static std::set<std::string> given;
    for (const rust::String& warning : m_router->warnings())
    {
        if (given.emplace(warning).second)
        {
            std::cerr << "jitroute: warning: " << warning << std::endl;
        }
    }
}

const ffi::Router&
Host::GetRouter() const
{
    return *m_router;
}

Port*
Host::FindPort(uint32_t interface) const
{
    if (m_latestPort.first != interface || !m_latestPort.second)
    {
        const auto found = m_ports.find(interface);
        m_latestPort = {interface, found == m_ports.end() ? nullptr : found->second.get()};
    }
    return m_latestPort.second;
}

Ptr<LinkFeedback>
Host::FindFeedback(uint32_t interface) const
{
    const auto found = m_feedback.find(interface);
    return found == m_feedback.end() ? nullptr : found->second;
}

void
Host::Warm(uint32_t interface) const
{
    static const size_t routerSize = rust::size_of<ffi::Router>();
    Prefetch(&*m_router, routerSize);
    Prefetch(this, sizeof(*this));
    Prefetch(m_bytes.data(), m_bytes.size());
    Prefetch(&m_owner.m_rxTrace, sizeof(m_owner.m_rxTrace));
    if (const Port* port = FindPort(interface))
    {
        port->neighbors.Warm();
    }
}

void
Host::Sync(uint32_t interface)
{
    std::vector<uint32_t> addresses;
    if (m_ipv4->IsUp(interface) && m_owner.m_excluded.count(interface) == 0)
    {
        for (uint32_t i = 0; i < m_ipv4->GetNAddresses(interface); ++i)
        {
            addresses.push_back(m_ipv4->GetAddress(interface, i).GetLocal().Get());
        }
    }
    if (!addresses.empty() && Ipv4Address(addresses.front()).IsLocalhost())
    {
        return;
    }
    const bool forwarding = m_ipv4->IsForwarding(interface);
    const uint16_t mtu = m_ipv4->GetMtu(interface);
    Tell([&](ffi::Router& router, uint64_t now) {
        router.set_interface(now, interface, AsSlice(addresses), mtu, forwarding);
    });
    if (!addresses.empty())
    {
        Open(interface);
        FindPort(interface)->forwarding = forwarding;
    }
    else if (const auto closed = m_ports.find(interface); closed != m_ports.end())
    {
        m_latestPort = {};
        m_ports.erase(closed);
        m_owner.NotifyPort(interface, nullptr);
    }
}

// ns-3 gives no notice when forwarding is switched.
void
Host::SyncForwarding(uint32_t interface)
{
    const Port* port = FindPort(interface);
    if (port && port->forwarding != m_ipv4->IsForwarding(interface))
    {
        Sync(interface);
    }
}

void
Host::Open(uint32_t interface)
{
    if (FindPort(interface))
    {
        return;
    }
    m_ports.emplace(interface, std::make_unique<Port>(m_ipv4, interface));
    Ptr<NetDevice> device = m_ipv4->GetNetDevice(interface);
    // Handlers and feedback stay while an interface is down: it may go down from inside them.
    if (auto [entry, isNew] = m_feedback.try_emplace(interface); isNew)
    {
        // The node may be looping over its handlers just now, and must not get another meanwhile.
        m_listenings.push_back(Simulator::ScheduleNow(&Host::Listen, this, interface));
        entry->second = FeedbackOf(device);
        if (entry->second)
        {
            m_connections.Connect(entry->second,
                                  "Report",
                                  MakeBoundCallback(&Host::OnLinkReport, this, interface));
            entry->second->m_takeIpv4 = [this, interface](const Packet& packet,
                                                          const Address& from) {
                return TakeOffer(interface, packet, from);
            };
        }
    }
    m_owner.NotifyPort(interface, device);
}

void
Host::Listen(uint32_t interface)
{
    m_node->RegisterProtocolHandler(MakeCallback(&Host::OnFrame, this),
                                    Ipv4L3Protocol::PROT_NUMBER,
                                    m_ipv4->GetNetDevice(interface));
    // What came before this can no longer be paired with its frame.
    Port* port = FindPort(interface);
    for (Ipv4Address sender; port && port->Receive(sender);)
    {
    }
}

// The IP stack's handler has just seen this frame, so whatever is in the socket came in it. Reading
// the socket here pairs a control packet with its sender's link address.
void
Host::OnFrame(Ptr<NetDevice> device,
              Ptr<const Packet> frame,
              uint16_t,
              const Address& from,
              const Address&,
              NetDevice::PacketType)
{
    const uint32_t interface = m_ipv4->GetInterfaceForDevice(device);
    Port* port = FindPort(interface);
    if (!port)
    {
        return;
    }
    Ipv4Address sender;
    Ptr<Packet> packet = port->Receive(sender);
    if (!packet)
    {
        return NoteRefusal(interface, frame);
    }
    m_bytes.resize(packet->GetSize());
    packet->CopyData(m_bytes.data(), m_bytes.size());
    if (const Address* known = port->neighbors.FindLink(sender); !known || *known != from)
    {
        // A datagram that was routed here must not pass for its last relay under a new address.
        if (Ipv4Header ip; port->neighbors.FindNeighbor(from).value_or(sender) != sender &&
                           frame->PeekHeader(ip) && !ip.GetDestination().IsMulticast() &&
                           ip.GetTtl() != 1)
        {
            return;
        }
        Learn(interface, *port, sender, from);
    }
    Receive(interface, *port, sender);
}

bool
Host::TakeOffer(uint32_t interface, const Packet& packet, const Address& from)
{
    Port* port = FindPort(interface);
    Warm(interface);
    m_bytes.resize(packet.GetSize());
    packet.CopyData(m_bytes.data(), m_bytes.size());
    const std::optional<Ipv4Address> sender = port ? FindManetSender(m_bytes) : std::nullopt;
    if (!sender)
    {
        return false;
    }
    m_bytes.erase(m_bytes.begin(), m_bytes.begin() + PLAIN_HEADERS);
    if (const Address* known = port->neighbors.FindLink(*sender); !known || *known != from)
    {
        Learn(interface, *port, *sender, from);
    }
    Receive(interface, *port, *sender);
    return true;
}

void
Host::Learn(uint32_t interface, Port& port, Ipv4Address sender, const Address& link)
{
    const bool isBelieved =
        m_router->believes(NowNanos(), {interface, sender.Get()}, AsSlice(m_bytes));
    if (const auto former = isBelieved ? port.neighbors.Learn(sender, link) : std::nullopt)
    {
        m_router->link_event(NowNanos(), {interface, former->Get()}, ffi::LinkEvent::Gone);
    }
}

// Ipv4ListRouting drops what may not be forwarded without asking its protocols. The agent must
// still learn of it, or the sender would never look for another way.
void
Host::NoteRefusal(uint32_t interface, Ptr<const Packet> frame)
{
    if (m_ipv4->IsForwarding(interface) || PeekPointer(m_ipv4->GetRoutingProtocol()) == &m_owner)
    {
        return;
    }
    Ptr<Packet> packet = frame->Copy();
    Ipv4Header header;
    packet->RemoveHeader(header);
    if (!m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        SyncForwarding(interface);
        Hold({packet, header, {}, {}},
             {header.GetSource().Get(), header.GetDestination().Get(), NO_INTERFACE, interface});
    }
}

void
Host::Receive(uint32_t interface, const Port& port, Ipv4Address sender)
{
    ffi::Price price = ffi::Price::Unknown;
    double value = 0;
    if (m_owner.m_linkCallback)
    {
        price = m_owner.m_linkCallbackIsQuality ? ffi::Price::Quality : ffi::Price::Cost;
        value = m_owner.m_linkCallback(port.GetAddress(), sender);
    }
    SyncForwarding(interface);
    Checked([&] {
        m_router->receive(NowNanos(), {interface, sender.Get()}, price, value, AsSlice(m_bytes));
    });
    if (price == ffi::Price::Cost && value < m_cheapestLink)
    {
        m_cheapestLink = value;
        Warn();
    }
    Drain();
}

void
Host::OnLinkReport(Host* host, uint32_t interface, const LinkReport& report)
{
    host->NoteLinkReport(interface, report);
}

void
Host::NoteLinkReport(uint32_t interface, const LinkReport& report)
{
    const Port* port = FindPort(interface);
    const std::optional<Ipv4Address> address =
        port ? port->neighbors.FindNeighbor(report.neighbor) : std::nullopt;
    if (!address)
    {
        return;
    }
    const ffi::Neighbor neighbor{interface, address->Get()};
    // Both enums list the events in the same order.
    const auto event = static_cast<ffi::LinkEvent>(report.event);
    if (const std::optional<DataDrop> lost = FindLostData(report))
    {
        const ffi::Flow flow{lost->header.GetSource().Get(),
                             lost->header.GetDestination().Get(),
                             NO_INTERFACE,
                             NO_INTERFACE};
        const std::string reason(m_router->data_lost(NowNanos(), neighbor, event, flow));
        ReportDrop({lost->packet, lost->header, reason});
    }
    else
    {
        m_router->link_event(NowNanos(), neighbor, event);
    }
    Rearm();
}

Ptr<Ipv4Route>
Host::FindRoute(const ffi::Flow& flow)
{
    SyncForwarding(flow.arrived_on);
    ffi::Neighbor hop{};
    Port* port = m_router->next_hop(NowNanos(), flow, hop) ? FindPort(hop.interface) : nullptr;
    Rearm();
    if (!port)
    {
        return nullptr;
    }
    return port->MakeRoute(Ipv4Address(flow.source),
                           Ipv4Address(flow.destination),
                           Ipv4Address(hop.address));
}

void
Host::Hold(Held held, const ffi::Flow& flow, bool continues)
{
    m_held.emplace(++m_lastHandle, std::move(held));
    m_router->route(NowNanos(), m_lastHandle, flow, continues);
    Drain();
}

// The agent can then pace the fragments, which the IP stack would send in one burst.
void
Host::HoldOwn(Held held, const ffi::Flow& flow)
{
    uint32_t mtu = 0;
    for (const auto& [interface, port] : m_ports)
    {
        mtu = std::max<uint32_t>(mtu, m_ipv4->GetMtu(interface));
    }
    const uint32_t size = held.packet->GetSize();
    const uint32_t headerSize = held.header.GetSerializedSize();
    if (size + headerSize <= mtu || mtu < headerSize + FRAGMENT_UNIT)
    {
        return Hold(std::move(held), flow);
    }
    const auto failOnce = [fail = std::make_shared<std::function<void()>>(held.fail)] {
        if (*fail)
        {
            std::exchange(*fail, nullptr)();
        }
    };
    const uint32_t step = (mtu - headerSize) / FRAGMENT_UNIT * FRAGMENT_UNIT;
    for (uint32_t offset = 0; offset < size; offset += step)
    {
        Ipv4Header header = held.header;
        header.SetPayloadSize(std::min(step, size - offset));
        header.SetFragmentOffset(held.header.GetFragmentOffset() + offset);
        if (offset + step < size)
        {
            header.SetMoreFragments();
        }
        Hold({held.packet->CreateFragment(offset, header.GetPayloadSize()), header, {}, failOnce},
             flow,
             offset > 0);
    }
}

void
Host::OnTimer()
{
    m_owner.NotifyTimeout();
    m_timerDue = NEVER;
    m_router->timeout(NowNanos());
    Drain();
}

void
Host::Rearm()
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

} // namespace ns3::jitroute
