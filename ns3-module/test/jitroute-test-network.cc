// SPDX-License-Identifier: MIT

#include "jitroute-test-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/csma-helper.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-list-routing-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <numeric>

namespace ns3::jitroute::test
{
namespace
{

constexpr uint16_t FIRST_PORT = 5000;

} // namespace

Network::Network(const Subject& protocol)
    : subject(protocol),
      helper(protocol.makeHelper ? protocol.makeHelper() : nullptr)
{
    Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
}

Network::~Network()
{
    Restart();
    Config::Reset();
}

void
Network::Restart()
{
    Simulator::Destroy();
    m_flows.clear();
    nodes = NodeContainer();
    sent.clear();
    icmpSent.clear();
    m_links = 0;
    m_stream = 0;
}

void
Network::Set(const std::string& name, const std::string& value)
{
    IsIpv6() ? helper6.Set(name, StringValue(value)) : helper->Set(name, StringValue(value));
}

void
Network::PriceLinks(LinkCallback price, bool isQuality)
{
    const auto give = [isQuality](auto& loadng, auto callback) {
        isQuality ? loadng.SetLinkQualityCallback(callback) : loadng.SetLinkCostCallback(callback);
    };
    IsIpv6() ? give(helper6,
                    [price](Ipv6Address a, Ipv6Address b) { return price(ToIpv4(a), ToIpv4(b)); })
             : give(dynamic_cast<LoadngHelper&>(*helper), price);
}

int64_t
Network::AssignStreams(const NodeContainer& some, int64_t stream)
{
    return IsIpv6() ? helper6.AssignStreams(some, stream) : helper->AssignStreams(some, stream);
}

void
Network::AddNodes(const std::vector<Place>& places, bool runProtocol)
{
    InternetStackHelper stack;
    const auto choose = [&](auto list, const auto& fixed, const auto& ours) {
        list.Add(fixed, 0);
        if (runProtocol)
        {
            list.Add(ours, 10);
        }
        runProtocol && !inList ? stack.SetRoutingHelper(ours) : stack.SetRoutingHelper(list);
    };
    IsIpv6() ? choose(Ipv6ListRoutingHelper(), Ipv6StaticRoutingHelper(), helper6)
             : choose(Ipv4ListRoutingHelper(), Ipv4StaticRoutingHelper(), *helper);
    stack.SetIpv4StackInstall(!IsIpv6());
    for (const Place& place : places)
    {
        Ptr<Node> node = CreateObject<Node>();
        nodes.Add(node);
        node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Move(node->GetId(), place);
        stack.Install(node);
        if (IsIpv6())
        {
            node->GetObject<Ipv6>()->SetAttribute("IpForward", BooleanValue(true));
            node->GetObject<Ipv6>()->TraceConnectWithoutContext(
                "Tx",
                MakeCallback(&Network::OnSent6, this));
        }
        else
        {
            Ip(node->GetId())
                ->TraceConnectWithoutContext("Tx", MakeCallback(&Network::OnSent, this));
        }
        // With fixed streams, a case does not depend on those that ran before it.
        m_stream += stack.AssignStreams(node, m_stream);
        m_stream += AssignStreams(node, m_stream);
    }
}

NetDeviceContainer
Network::AddRadios(const std::vector<uint32_t>& members)
{
    const NetDeviceContainer devices = InstallRadios(radio, Select(members), m_stream);
    Number(devices);
    return devices;
}

void
Network::AddWire(const std::vector<uint32_t>& members)
{
    if (members.size() == 2)
    {
        PointToPointHelper wire;
        wire.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
        return Number(wire.Install(Select(members)));
    }
    CsmaHelper lan;
    lan.SetChannelAttribute("DataRate", StringValue("100Mbps"));
    const NetDeviceContainer devices = lan.Install(Select(members));
    m_stream += lan.AssignStreams(devices, m_stream);
    Number(devices);
}

void
Network::Number(const NetDeviceContainer& devices)
{
    ++m_links;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        // As Ipv4AddressHelper does it, which cannot number a /32.
        Ptr<NetDevice> device = devices.Get(i);
        const uint32_t node = device->GetNode()->GetId();
        const uint32_t interface = WithIp(node, [&](auto ip) { return ip->AddInterface(device); });
        m_addresses[{node, interface}] = AddressOf(node, m_links);
        if (!IsIpv6())
        {
            AddAddress(node, AddressOf(node, m_links), mask, interface);
        }
        SetUp(node, true, interface);
        if (const auto queues = device->GetObject<NetDeviceQueueInterface>())
        {
            TrafficControlHelper::Default(queues->GetNTxQueues()).Install(device);
        }
    }
}

void
Network::Build(const std::vector<Place>& places)
{
    AddNodes(places);
    std::vector<uint32_t> all(places.size());
    std::iota(all.begin(), all.end(), 0);
    AddRadios(all);
    WarmUp();
}

void
Network::BuildChain(uint32_t length)
{
    std::vector<Place> places;
    for (uint32_t i = 0; i < length; ++i)
    {
        places.push_back({static_cast<double>(i)});
    }
    Build(places);
}

void
Network::BuildDiamond()
{
    Build({{0, 0}, {0.9, 0.4}, {0.9, -0.4}, {1.8, 0}});
}

void
Network::WarmUp()
{
    Run(subject.warmUp);
}

void
Network::Run(double seconds)
{
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

void
Network::RunRepair(double seconds)
{
    Run(seconds + subject.period);
}

double
Network::Now() const
{
    return Simulator::Now().GetSeconds();
}

void
Network::Move(uint32_t node, Place place)
{
    const double step = radio.sensesFar ? 200 : 40;
    nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({place.x * step, place.y * step, 0});
}

void
Network::MoveAway(uint32_t node)
{
    Move(node, {10.0 * node, 100});
}

Flow&
Network::Open(uint32_t from, Ipv4Address to)
{
    const uint16_t port = FIRST_PORT + m_flows.size();
    Flow& flow = m_flows.emplace_back(nodes.Get(from), SocketAddress(to, port));
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        Ptr<Socket> sink = Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
        sink->Bind(SocketAddress(Ipv4Address::GetAny(), port));
        sink->SetIpv6RecvHopLimit(IsIpv6());
        sink->SetIpRecvTtl(true);
        sink->SetRecvCallback(MakeCallback(&Flow::Receive, &flow));
    }
    return flow;
}

Flow&
Network::Open(uint32_t from, uint32_t to)
{
    return Open(from, AddressOf(to));
}

Ipv4Address
Network::AddressOf(uint32_t node, uint32_t link)
{
    return Ipv4Address(10 << 24 | link << 16 | (node + 1));
}

Ptr<Ipv4>
Network::Ip(uint32_t node) const
{
    return nodes.Get(node)->GetObject<Ipv4>();
}

Ptr<AgentRouting>
Network::Routing(uint32_t node) const
{
    return nodes.Get(node)->GetObject<AgentRouting>();
}

Route
Network::RouteOf(uint32_t from, Ipv4Address to) const
{
    for (const Route& route : RoutesOf(from))
    {
        if (route.destination == to && route.usable)
        {
            return route;
        }
    }
    return {};
}

uint32_t
Network::NextNode(uint32_t from, uint32_t to) const
{
    const Route route = RouteOf(from, AddressOf(to));
    if (route.hops == 0)
    {
        throw std::runtime_error("node " + std::to_string(from) + " has no route to node " +
                                 std::to_string(to));
    }
    return (route.nextHop.Get() & 0xff) - 1;
}

uint64_t
Network::Count(const std::string& counter) const
{
    return IsIpv6() ? helper6.GetCounter(nodes, counter) : helper->GetCounter(nodes, counter);
}

size_t
Network::DataSent(uint32_t node, uint32_t interface) const
{
    return std::count_if(sent.begin(), sent.end(), [&](const Sent& packet) {
        return packet.node == node && packet.interface == interface && !packet.isControl;
    });
}

NodeContainer
Network::Select(const std::vector<uint32_t>& members) const
{
    NodeContainer selected;
    for (uint32_t member : members)
    {
        selected.Add(nodes.Get(member));
    }
    return selected;
}

void
Network::OnSent(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface)
{
    if (interface == 0)
    {
        return;
    }
    Sent record{ipv4->GetObject<Node>()->GetId(), interface, {}, false, packet->Copy()};
    record.payload->RemoveHeader(record.header);
    NoteSent(record);
}

void
Network::OnSent6(Ptr<const Packet> packet, Ptr<Ipv6> ipv6, uint32_t interface)
{
    const Ptr<Packet> payload = packet->Copy();
    Ipv6Header header;
    payload->RemoveHeader(header);
    if (uint8_t type = 0; header.GetNextHeader() == Icmpv6L4Protocol::PROT_NUMBER)
    {
        payload->CopyData(&type, 1);
        icmpSent.insert(type);
    }
    else if (interface > 0)
    {
        NoteSent({ipv6->GetObject<Node>()->GetId(), interface, ToIpv4(header), false, payload});
    }
}

void
Network::NoteSent(Sent record)
{
    if (UdpHeader udp; record.header.GetProtocol() == UdpL4Protocol::PROT_NUMBER &&
                       record.header.GetFragmentOffset() == 0 && record.payload->PeekHeader(udp) &&
                       udp.GetDestinationPort() == 269)
    {
        record.isControl = true;
        record.payload->RemoveHeader(udp);
    }
    sent.push_back(record);
}

} // namespace ns3::jitroute::test
