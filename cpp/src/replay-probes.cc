// SPDX-License-Identifier: MIT

#include "replay-probes.h"

#include "courses.h"
#include "ip-versions.h"
#include "routing-packets.h"

#include "ns3/boolean.h"
#include "ns3/gauss-markov-mobility-model.h"
#include "ns3/names.h"
#include "ns3/waypoint-mobility-model.h"

namespace ns3::jitroute
{
namespace
{

/// As GetObject, which would reorder the node's parts, and with them the order of their start.
template <typename Part>
Ptr<Part>
FindPart(const Node& node)
{
    for (auto parts = node.GetAggregateIterator(); parts.HasNext();)
    {
        if (const auto part = DynamicCast<Part>(ConstCast<Object>(parts.Next())))
        {
            return part;
        }
    }
    return nullptr;
}

/// Whether a straight line from each announced turn is where the node really goes.
bool
MovesAsAnnounced(const MobilityModel& model)
{
    if (typeid(model) == typeid(WaypointMobilityModel))
    {
        BooleanValue isLazy;
        model.GetAttribute("LazyNotify", isLazy);
        return !isLazy.Get();
    }
    return AnnouncesTurns(model) || typeid(model) == typeid(GaussMarkovMobilityModel);
}

/// Enough for the IP header and the start of the next one.
std::vector<uint8_t>
FirstBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(std::min<uint32_t>(packet.GetSize(), 68));
    packet.CopyData(bytes.data(), bytes.size());
    return bytes;
}

template <typename Layer3>
const char*
NameOf(typename Layer3::DropReason reason)
{
    switch (reason)
    {
    case Layer3::DROP_TTL_EXPIRED:
        return "hop-limit";
    case Layer3::DROP_NO_ROUTE:
        return "no-route";
    case Layer3::DROP_INTERFACE_DOWN:
        return "interface-down";
    case Layer3::DROP_ROUTE_ERROR:
        return "route-error";
    case Layer3::DROP_FRAGMENT_TIMEOUT:
        return "fragment-timeout";
    default:
        return "refused-by-ip";
    }
}

} // namespace

template <typename Version>
struct ReplayProbes::IpProbes
{
    using S = Stack<Version>;
    using Ip = typename Version::Ip;
    using IpAddress = typename Version::Address;
    using Header = typename Version::Header;
    using Layer3 = typename S::Layer3;

    static void Connect(ReplayProbes* self, Ptr<Node> node)
    {
        const Ptr<Layer3> ip = FindPart<Layer3>(*node);
        if (!ip)
        {
            return;
        }
        const auto sink = [&](auto call) { return MakeBoundCallback(call, self, node->GetId()); };
        // IP's own trace does not say which neighbour a packet came from.
        node->RegisterProtocolHandler(MakeBoundCallback(&OnArrival, self, PeekPointer(ip)),
                                      uint16_t{Layer3::PROT_NUMBER},
                                      nullptr);
        self->m_traces.Connect(ip, "Drop", sink(&OnIpDrop));
        const auto agent = FindPart<BasicRouting<Version>>(*node);
        if (!agent)
        {
            return;
        }
        self->m_replay.add_agent(node->GetId());
        self->m_traces.Connect(agent, "Drop", sink(&OnDrop));
        if (agent->GetInstanceTypeId().LookupTraceSourceByName("Relay"))
        {
            self->m_traces.Connect(agent, "Relay", sink(&OnRelay));
            self->m_traces.Connect(agent, "RouteChange", sink(&OnRouteChange));
            self->m_traces.Connect(agent, "Discovery", sink(&OnDiscovery));
        }
    }

    static void Survey(ffi::Replay& replay, const Node& node)
    {
        const Ptr<Ip> ip = FindPart<Ip>(node);
        for (uint32_t interface = LOOPBACK + 1; ip && interface < ip->GetNInterfaces(); ++interface)
        {
            replay.add_link(node.GetId(), ToRust(ip->GetNetDevice(interface)->GetAddress()));
            for (uint32_t i = 0; i < ip->GetNAddresses(interface); ++i)
            {
                replay.add_ip(node.GetId(), S::ToRust(S::LocalOf(ip->GetAddress(interface, i))));
            }
        }
    }

    /// Converts an address, and makes sure that the replay knows who has it.
    static ffi::Ip Introduce(ReplayProbes* self, IpAddress address)
    {
        const ffi::Ip ip = S::ToRust(address);
        if (self->m_replay.asks_for_ip(NowNanos(), ip))
        {
            self->SurveyAddresses();
        }
        return ip;
    }

    static void OnArrival(ReplayProbes* self,
                          Layer3* ip,
                          Ptr<NetDevice> device,
                          Ptr<const Packet> packet,
                          uint16_t,
                          const Address& from,
                          const Address&,
                          NetDevice::PacketType)
    {
        const std::optional<IpStart> start = ReadIpStart(*packet);
        if (!start || start->isRouting || start->isLaterFragment ||
            ip->GetInterfaceForDevice(device) <= int32_t{LOOPBACK})
        {
            return;
        }
        if (self->m_replay.asks_for_link(NowNanos(), ToRust(from)))
        {
            self->SurveyAddresses();
        }
        self->m_replay.data_arrived(NowNanos(),
                                    device->GetNode()->GetId(),
                                    ToRust(from),
                                    AsSlice(FirstBytes(*packet)));
    }

    static void OnDrop(ReplayProbes* self, uint32_t node, const BasicDataDrop<Header>& drop)
    {
        const Ptr<Packet> whole = drop.packet->Copy();
        whole->AddHeader(drop.header);
        if (!ReadIpStart(*whole)->isRouting)
        {
            self->m_replay.data_dropped(NowNanos(),
                                        node,
                                        whole->GetUid(),
                                        drop.reason,
                                        AsSlice(FirstBytes(*whole)));
        }
    }

    static void OnIpDrop(ReplayProbes* self,
                         uint32_t node,
                         const Header& header,
                         Ptr<const Packet> packet,
                         typename Layer3::DropReason reason,
                         Ptr<Ip>,
                         uint32_t)
    {
        if (packet)
        {
            OnDrop(self, node, {packet, header, NameOf<Layer3>(reason)});
        }
    }

    static void OnRelay(ReplayProbes* self, uint32_t node, const BasicRelayStep<IpAddress>& step)
    {
        self->m_replay.relay_step(NowNanos(),
                                  node,
                                  step.step,
                                  {Introduce(self, step.neighbor),
                                   S::ToRust(step.originator),
                                   Introduce(self, step.destination),
                                   step.sequence,
                                   step.hops,
                                   step.cost,
                                   static_cast<uint64_t>(step.wait.GetNanoSeconds())});
    }

    static void OnRouteChange(ReplayProbes* self,
                              uint32_t node,
                              const BasicRouteChange<IpAddress>& route)
    {
        self->m_replay.route_changed(node,
                                     route.change,
                                     S::ToRust(route.destination),
                                     Introduce(self, route.nextHop));
    }

    static void OnDiscovery(ReplayProbes* self,
                            uint32_t node,
                            const BasicDiscovery<IpAddress>& step)
    {
        self->m_replay.discovery(NowNanos(), node, step.stage, S::ToRust(step.destination));
    }
};

void
ReplayProbes::Check(const NodeContainer& nodes)
{
    if (!Simulator::Now().IsZero())
    {
        throw std::invalid_argument("jitroute: install a replay before the run; to record only "
                                    "from a later time, use SetStart");
    }
    const auto hasIp = [](Ptr<Node> node) {
        return FindPart<Ipv4>(*node) || FindPart<Ipv6>(*node);
    };
    if (std::none_of(nodes.Begin(), nodes.End(), hasIp))
    {
        throw std::invalid_argument("jitroute: none of the replay's nodes has an IP stack; call "
                                    "InternetStackHelper::Install first");
    }
}

ReplayProbes::ReplayProbes(ffi::Replay& replay, const NodeContainer& nodes)
    : m_replay(replay)
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (m_nodes.emplace((*node)->GetId(), *node).second)
        {
            IpProbes<Version4>::Connect(this, *node);
            IpProbes<Version6>::Connect(this, *node);
        }
    }
    // The script may yet add names, addresses and movement.
    Simulator::ScheduleNow(&ReplayProbes::Start, this);
}

void
ReplayProbes::Start()
{
    SurveyAddresses();
    for (const auto& [id, node] : m_nodes)
    {
        const Ptr<MobilityModel> model = FindPart<MobilityModel>(*node);
        m_replay.add_node(id, Names::FindName(node), !model || MovesAsAnnounced(*model));
        if (model)
        {
            OnTurn(this, id, model);
            m_traces.Connect(model, "CourseChange", MakeBoundCallback(&OnTurn, this, id));
        }
    }
}

void
ReplayProbes::SurveyAddresses()
{
    m_replay.forget_addresses();
    for (const auto& entry : m_nodes)
    {
        IpProbes<Version4>::Survey(m_replay, *entry.second);
        IpProbes<Version6>::Survey(m_replay, *entry.second);
    }
}

void
ReplayProbes::OnTurn(ReplayProbes* self, uint32_t node, Ptr<const MobilityModel> model)
{
    const Vector at = model->GetPosition();
    const Vector speed = model->GetVelocity();
    self->m_replay.turned(NowNanos(), node, {at.x, at.y}, {speed.x, speed.y});
}

} // namespace ns3::jitroute
