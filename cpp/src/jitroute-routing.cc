// SPDX-License-Identifier: MIT

// The protocol object's life, and what users ask of it. packet-paths.cc routes packets.

#include "ns3/jitroute-routing.h"

#include "host.h"

#include "ns3/trace-source-accessor.h"

#include <iomanip>
#include <sstream>

namespace ns3::jitroute
{

NS_OBJECT_ENSURE_REGISTERED(AgentRouting);

TypeId
AgentRouting::GetTypeId()
{
    static TypeId type =
        TypeId("ns3::jitroute::AgentRouting")
            .SetParent<Ipv4RoutingProtocol>()
            .SetGroupName("Jitroute")
            .AddTraceSource("Tx",
                            "A control message is sent.",
                            MakeTraceSourceAccessor(&AgentRouting::m_txTrace),
                            "ns3::jitroute::ControlMessage::TracedCallback")
            .AddTraceSource("Rx",
                            "A well-formed control message is received.",
                            MakeTraceSourceAccessor(&AgentRouting::m_rxTrace),
                            "ns3::jitroute::ControlMessage::TracedCallback")
            .AddTraceSource("Drop",
                            "A data packet is dropped by the protocol or by the MAC.",
                            MakeTraceSourceAccessor(&AgentRouting::m_dropTrace),
                            "ns3::jitroute::DataDrop::TracedCallback")
            .AddTraceSource("ControlDrop",
                            "A control message is dropped, other than as a duplicate.",
                            MakeTraceSourceAccessor(&AgentRouting::m_controlDropTrace),
                            "ns3::jitroute::ControlDrop::TracedCallback")
            .AddTraceSource("RouteChange",
                            "A route for data is added, changed or broken.",
                            MakeTraceSourceAccessor(&AgentRouting::m_routeTrace),
                            "ns3::jitroute::RouteChange::TracedCallback");
    return type;
}

AgentRouting::AgentRouting(Protocol protocol)
    : m_protocol(protocol),
      m_seedSource(CreateObject<UniformRandomVariable>())
{
}

AgentRouting::~AgentRouting() = default;

void
AgentRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    if (m_ipv4)
    {
        return;
    }
    m_ipv4 = ipv4;
    // Not at once: attributes and streams may still be set. Not in DoInitialize either, which
    // never comes for a stack that is installed while the simulation runs.
    Simulator::ScheduleWithContext(ipv4->GetObject<Node>()->GetId(),
                                   Seconds(0),
                                   &AgentRouting::Start,
                                   Ptr<AgentRouting>(this));
}

void
AgentRouting::Start()
{
    if (m_host || !m_ipv4)
    {
        return;
    }
    m_host = std::make_unique<Host>(*this, DrawSeed(*m_seedSource));
    for (uint32_t interface = 0; interface < m_ipv4->GetNInterfaces(); ++interface)
    {
        Sync(interface);
    }
}

Host*
AgentRouting::GetHost()
{
    Start();
    return m_host.get();
}

void
AgentRouting::DoDispose()
{
    m_finalCounters = GetCounters();
    m_host.reset();
    m_ipv4 = nullptr;
    m_linkCallback = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

void
AgentRouting::ChangeSetting(const std::string& name, const std::string& value)
{
    if (m_host)
    {
        auto changed = m_settings;
        changed[name] = value;
        m_host->Reconfigure(changed);
    }
    m_settings[name] = value;
}

int64_t
AgentRouting::AssignStreams(int64_t stream)
{
    m_seedSource->SetStream(stream);
    if (m_host)
    {
        m_host->Tell(
            [&](ffi::Router& router, uint64_t) { router.reseed(DrawSeed(*m_seedSource)); });
    }
    return 1;
}

void
AgentRouting::ExcludeInterface(uint32_t interface)
{
    m_excluded.insert(interface);
    Sync(interface);
}

void
AgentRouting::Sync(uint32_t interface)
{
    if (m_host && interface < m_ipv4->GetNInterfaces())
    {
        m_host->Sync(interface);
    }
}

void
AgentRouting::NotifyPort(uint32_t, Ptr<NetDevice>)
{
}

void
AgentRouting::NotifyTimeout()
{
}

void
AgentRouting::NotifyInterfaceUp(uint32_t interface)
{
    Sync(interface);
}

void
AgentRouting::NotifyInterfaceDown(uint32_t interface)
{
    Sync(interface);
}

void
AgentRouting::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    Sync(interface);
}

void
AgentRouting::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress)
{
    Sync(interface);
}

std::vector<Route>
AgentRouting::GetRoutes() const
{
    std::vector<Route> routes;
    if (!m_host)
    {
        return routes;
    }
    for (const ffi::RouteRow& row : m_host->GetRouter().routes(NowNanos()))
    {
        routes.push_back({Ipv4Address(row.destination),
                          Ipv4Address(row.next_hop.address),
                          row.next_hop.interface,
                          row.hops,
                          row.cost,
                          row.sequence,
                          row.usable,
                          NanoSeconds(row.expires)});
    }
    return routes;
}

std::map<std::string, uint64_t>
AgentRouting::GetCounters() const
{
    if (m_finalCounters)
    {
        return *m_finalCounters;
    }
    // Before the start, a fresh agent supplies the names and their zeros.
    const rust::Vec<ffi::Counter> listed =
        m_host ? m_host->GetRouter().counters()
               : ffi::new_router(ToRust(m_protocol), 0, {})->counters();
    std::map<std::string, uint64_t> counters;
    for (const ffi::Counter& counter : listed)
    {
        counters.emplace(counter.name, counter.value);
    }
    return counters;
}

uint64_t
AgentRouting::GetCounter(const std::string& name) const
{
    std::string known;
    for (const auto& [other, value] : GetCounters())
    {
        if (other == name)
        {
            return value;
        }
        known += " " + other;
    }
    throw std::invalid_argument("jitroute: unknown counter '" + name + "'; use one of" + known);
}

void
AgentRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    const auto line = [&table](const auto&... cells) {
        const auto pad = [&table](const auto& cell) {
            std::ostringstream text;
            text << cell;
            table << std::left << std::setw(15) << text.str() << ' ';
        };
        (pad(cells), ...);
    };
    if (m_ipv4)
    {
        table << "Node: " << m_ipv4->GetObject<Node>()->GetId() << ", ";
    }
    table << "Time: " << Now().As(unit) << ", " << GetInstanceTypeId().GetName() << " table\n";
    line("Destination", "Gateway", "Interface", "Hops", "Cost", "Sequence", "Expires in");
    table << "State\n";
    for (const Route& route : GetRoutes())
    {
        line(route.destination,
             route.nextHop,
             route.interface,
             route.hops,
             route.cost,
             route.sequence < 0 ? "-" : std::to_string(route.sequence),
             (route.expires - Now()).As(unit));
        table << (route.usable ? "usable" : "unverified") << '\n';
    }
    *stream->GetStream() << table.str() << std::endl;
}

} // namespace ns3::jitroute
