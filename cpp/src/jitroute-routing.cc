// SPDX-License-Identifier: MIT

// The protocol object's life, and what users ask of it. packet-paths.cc routes packets.

#include "ns3/jitroute-routing.h"

#include "host.h"

#include "ns3/string.h"
#include "ns3/trace-source-accessor.h"

#include <iomanip>
#include <sstream>

namespace ns3::jitroute
{

template <typename Version>
std::string
SinkName(const std::string& event)
{
    return "ns3::jitroute::" + event + Stack<Version>::NAME_SUFFIX + "::TracedCallback";
}

template <typename Version>
TypeId
BasicRouting<Version>::AddTraceSources(TypeId type)
{
    return type
        .AddTraceSource("Tx",
                        "A control message is sent.",
                        MakeTraceSourceAccessor(&BasicRouting::m_txTrace),
                        SinkName<Version>("ControlMessage"))
        .AddTraceSource("Rx",
                        "A well-formed control message is received.",
                        MakeTraceSourceAccessor(&BasicRouting::m_rxTrace),
                        SinkName<Version>("ControlMessage"))
        .AddTraceSource("Drop",
                        "A data packet is dropped by the protocol or by the MAC.",
                        MakeTraceSourceAccessor(&BasicRouting::m_dropTrace),
                        SinkName<Version>("DataDrop"))
        .AddTraceSource("ControlDrop",
                        "A control message is dropped, other than as a duplicate.",
                        MakeTraceSourceAccessor(&BasicRouting::m_controlDropTrace),
                        SinkName<Version>("ControlDrop"))
        .AddTraceSource("RouteChange",
                        "A route for data is added, changed or broken.",
                        MakeTraceSourceAccessor(&BasicRouting::m_routeTrace),
                        SinkName<Version>("RouteChange"));
}

template <typename Version>
TypeId
BasicRouting<Version>::AddDiscoveryTraceSources(TypeId type)
{
    return type
        .AddTraceSource("JitterDraw",
                        "A delay is drawn for forwarding an RREQ.",
                        MakeTraceSourceAccessor(&BasicRouting::m_jitterTrace),
                        SinkName<Version>("JitterDraw"))
        .AddTraceSource("Relay",
                        "A copy of an RREQ is originated, heard, delayed, replaced, sent on or "
                        "kept back.",
                        MakeTraceSourceAccessor(&BasicRouting::m_relayTrace),
                        SinkName<Version>("RelayStep"))
        .AddTraceSource("Discovery",
                        "One of this node's route discoveries starts, moves on or ends.",
                        MakeTraceSourceAccessor(&BasicRouting::m_discoveryTrace),
                        SinkName<Version>("Discovery"));
}

template <typename Version>
BasicRouting<Version>::BasicRouting(Protocol protocol)
    : m_protocol(protocol),
      m_seedSource(CreateObject<UniformRandomVariable>())
{
}

template <typename Version>
BasicRouting<Version>::~BasicRouting() = default;

template <typename Version>
void
BasicRouting<Version>::Attach(Ptr<typename Version::Ip> ip)
{
    if (m_ip)
    {
        return;
    }
    m_ip = ip;
    // Not at once: attributes and streams may still be set. Not in DoInitialize either, which
    // never comes for a stack that is installed while the simulation runs.
    Simulator::ScheduleWithContext(ip->template GetObject<Node>()->GetId(),
                                   Seconds(0),
                                   &BasicRouting::Start,
                                   Ptr<BasicRouting>(this));
}

template <typename Version>
void
BasicRouting<Version>::Start()
{
    if (m_host || !m_ip)
    {
        return;
    }
    m_host = std::make_unique<Host<Version>>(*this, DrawSeed(*m_seedSource));
    for (uint32_t interface = 0; interface < m_ip->GetNInterfaces(); ++interface)
    {
        Sync(interface);
    }
}

template <typename Version>
Host<Version>*
BasicRouting<Version>::GetHost()
{
    Start();
    return m_host.get();
}

template <typename Version>
void
BasicRouting<Version>::DoDispose()
{
    m_finalCounters = GetCounters();
    m_host.reset();
    m_ip = nullptr;
    m_linkCallback = nullptr;
    m_jitterCallback = nullptr;
    m_forwardCallback = nullptr;
    m_relayFilter = nullptr;
    Base::DoDispose();
}

template <typename Version>
void
BasicRouting<Version>::ChangeSetting(const std::string& name, const std::string& value)
{
    if (m_host)
    {
        auto changed = m_settings;
        changed[name] = value;
        m_host->Reconfigure(changed);
    }
    m_settings[name] = value;
}

template <typename Version>
int64_t
BasicRouting<Version>::AssignStreams(int64_t stream)
{
    m_seedSource->SetStream(stream);
    if (m_host)
    {
        m_host->Tell(
            [&](ffi::Router& router, uint64_t) { router.reseed(DrawSeed(*m_seedSource)); });
    }
    return 1;
}

template <typename Version>
void
BasicRouting<Version>::ExcludeInterface(uint32_t interface)
{
    m_excluded.insert(interface);
    Sync(interface);
}

template <typename Version>
void
BasicRouting<Version>::SetRelayFilter(RelayFilter filter)
{
    m_relayFilter = std::move(filter);
}

template <typename Version>
void
BasicRouting<Version>::StartDiscovery(IpAddress destination)
{
    if (Host<Version>* host = GetHost())
    {
        host->Tell([&](ffi::Router& router, uint64_t now) {
            router.discover(now, Stack<Version>::ToRust(destination));
        });
    }
}

template <typename Version>
void
BasicRouting<Version>::PriceLinks(BasicLinkCallback<IpAddress> callback, bool isQuality)
{
    m_linkCallback = std::move(callback);
    m_linkCallbackIsQuality = isQuality;
    this->SetAttribute("LinkMetric", StringValue("custom"));
}

template <typename Version>
void
BasicRouting<Version>::Sync(uint32_t interface)
{
    if (m_host && interface < m_ip->GetNInterfaces())
    {
        m_host->Sync(interface);
    }
}

template <typename Version>
void
BasicRouting<Version>::NotifyPort(uint32_t, Ptr<NetDevice>)
{
}

template <typename Version>
void
BasicRouting<Version>::NotifyTimeout()
{
}

template <typename Version>
void
BasicRouting<Version>::NotifyInterfaceUp(uint32_t interface)
{
    if (m_host)
    {
        m_host->Tell([](ffi::Router& router, uint64_t now) { router.restore_networks(now); });
    }
    Sync(interface);
}

template <typename Version>
void
BasicRouting<Version>::NotifyInterfaceDown(uint32_t interface)
{
    Sync(interface);
}

template <typename Version>
void
BasicRouting<Version>::NotifyAddAddress(uint32_t interface, typename Version::InterfaceAddress)
{
    Sync(interface);
}

template <typename Version>
void
BasicRouting<Version>::NotifyRemoveAddress(uint32_t interface, typename Version::InterfaceAddress)
{
    Sync(interface);
}

template <typename Version>
std::vector<BasicRoute<typename Version::Address>>
BasicRouting<Version>::GetRoutes() const
{
    std::vector<BasicRoute<IpAddress>> routes;
    if (!m_host)
    {
        return routes;
    }
    for (const ffi::RouteRow& row : m_host->GetRouter().routes(NowNanos()))
    {
        routes.push_back({Stack<Version>::FromRust(row.destination),
                          Stack<Version>::FromRust(row.next_hop.address),
                          row.next_hop.interface,
                          row.hops,
                          row.cost,
                          row.sequence,
                          row.usable,
                          NanoSeconds(row.expires)});
    }
    return routes;
}

template <typename Version>
std::map<std::string, uint64_t>
BasicRouting<Version>::GetCounters() const
{
    if (m_finalCounters)
    {
        return *m_finalCounters;
    }
    // Before the start, a fresh agent supplies the names and their zeros.
    const rust::Vec<ffi::Counter> listed =
        m_host ? m_host->GetRouter().counters()
               : ffi::new_router(TableOf(m_protocol), 0, {})->counters();
    std::map<std::string, uint64_t> counters;
    for (const ffi::Counter& counter : listed)
    {
        counters.emplace(counter.name, counter.value);
    }
    return counters;
}

template <typename Version>
uint64_t
BasicRouting<Version>::GetCounter(const std::string& name) const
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

template <typename Version>
void
BasicRouting<Version>::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostringstream table;
    const auto line = [&table](const auto&... cells) {
        // The two addresses come first, and those of IPv6 are longer.
        int addressesLeft = std::is_same_v<Version, Version6> ? 2 : 0;
        const auto pad = [&](const auto& cell) {
            std::ostringstream text;
            text << cell;
            table << std::left << std::setw(addressesLeft-- > 0 ? 30 : 15) << text.str() << ' ';
        };
        (pad(cells), ...);
    };
    if (m_ip)
    {
        table << "Node: " << m_ip->template GetObject<Node>()->GetId() << ", ";
    }
    table << "Time: " << Now().As(unit) << ", " << this->GetInstanceTypeId().GetName()
          << " table\n";
    line("Destination", "Gateway", "Interface", "Hops", "Cost", "Sequence", "Expires in");
    table << "State\n";
    for (const auto& route : GetRoutes())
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

template class BasicRouting<Version4>;
template class BasicRouting<Version6>;

NS_OBJECT_ENSURE_REGISTERED(AgentRouting);

TypeId
AgentRouting::GetTypeId()
{
    static TypeId type = AddTraceSources(TypeId("ns3::jitroute::AgentRouting")
                                             .SetParent<Ipv4RoutingProtocol>()
                                             .SetGroupName("Jitroute"));
    return type;
}

AgentRouting::AgentRouting(Protocol protocol)
    : BasicRouting(protocol)
{
}

void
AgentRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    Attach(ipv4);
}

} // namespace ns3::jitroute
