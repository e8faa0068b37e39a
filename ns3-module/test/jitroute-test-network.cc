// SPDX-License-Identifier: MIT

#include "jitroute-test-network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/csma-helper.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/net-device-queue-interface.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wavelan-helper.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace ns3::jitroute::test
{
namespace
{

constexpr uint16_t FIRST_PORT = 5000;

/// Decodes to 250 m and senses to 550 m, after ns-2's WaveLAN.
void
ConfigureFarSensing(YansWifiPhyHelper& phy, bool fades, int64_t& stream)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::TwoRayGroundPropagationLossModel",
                               "Frequency",
                               DoubleValue(914e6),
                               "HeightAboveZ",
                               DoubleValue(1.5));
    if (fades)
    {
        const DoubleValue one(1);
        channel.AddPropagationLoss("ns3::NakagamiPropagationLossModel", "m1", one, "m2", one);
    }
    Ptr<YansWifiChannel> medium = channel.Create();
    stream += channel.AssignStreams(medium, stream);
    phy.SetChannel(medium);
    phy.Set("TxPowerStart", DoubleValue(24.5));
    phy.Set("TxPowerEnd", DoubleValue(24.5));
    phy.Set("RxSensitivity", DoubleValue(-78.484));
    phy.Set("CcaEdThreshold", DoubleValue(-78.07));
    if (TypeId::AttributeInformation info;
        WifiPhy::GetTypeId().LookupAttributeByName("CcaSensitivity", &info))
    {
        phy.Set("CcaSensitivity", DoubleValue(-78.07));
    }
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(-64.37));
}

void
ConfigureRates(WifiHelper& wifi, const std::string& mode)
{
    using Standards = compat::Standards<WifiStandard>;
    const bool isDsss = mode.rfind("Dsss", 0) == 0;
    const bool isHt = mode.rfind("Ht", 0) == 0;
    wifi.SetStandard(isDsss ? WIFI_STANDARD_80211b : (isHt ? Standards::HT : Standards::HE));
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(mode),
                                 "ControlMode",
                                 StringValue(isDsss ? "DsssRate1Mbps" : "OfdmRate6Mbps"));
}

} // namespace

NetDeviceContainer
InstallRadios(const Radio& radio, const NodeContainer& nodes, int64_t& stream)
{
    if (radio.isWavelan)
    {
        WavelanHelper wavelan;
        if (!radio.sensesFar)
        {
            wavelan.SetDeviceAttribute("Range", DoubleValue(50));
            wavelan.SetDeviceAttribute("SenseRange", DoubleValue(50));
        }
        const NetDeviceContainer devices = wavelan.Install(nodes);
        stream += wavelan.AssignStreams(devices, stream);
        return devices;
    }
    YansWifiPhyHelper phy;
    if (radio.sensesFar)
    {
        ConfigureFarSensing(phy, radio.fades, stream);
    }
    else
    {
        phy.SetChannel(YansWifiChannelHelper::Default().Create());
    }
    WifiHelper wifi;
    ConfigureRates(wifi, radio.mode);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    stream += wifi.AssignStreams(devices, stream);
    return devices;
}

Flow::Flow(Ptr<Node> from, Ipv4Address to, uint16_t port)
    : socket(Socket::CreateSocket(from, UdpSocketFactory::GetTypeId())),
      m_to(InetSocketAddress(to, port))
{
    socket->SetAllowBroadcast(true);
}

Flow&
Flow::Send(uint32_t count, uint32_t size)
{
    std::vector<uint8_t> bytes(size);
    for (uint32_t i = 0; i < count; ++i, ++sent)
    {
        std::memcpy(bytes.data(), &sent, sizeof sent);
        refused += socket->SendTo(Create<Packet>(bytes.data(), size), 0, m_to) < 0;
    }
    return *this;
}

Flow&
Flow::Stream(double interval, uint32_t size)
{
    m_next = Simulator::Schedule(Seconds(interval), &Flow::Stream, this, interval, size);
    return Send(1, size);
}

void
Flow::Stop()
{
    m_next.Cancel();
}

void
Flow::Receive(Ptr<Socket> sink)
{
    Ptr<Packet> packet = sink->Recv();
    uint32_t number = 0;
    packet->CopyData(reinterpret_cast<uint8_t*>(&number), sizeof number);
    SocketIpTtlTag ttl;
    packet->PeekPacketTag(ttl);
    arrivals.push_back(
        {sink->GetNode()->GetId(), number, packet->GetSize(), ttl.GetTtl(), Now().GetSeconds()});
}

size_t
Flow::Delivered() const
{
    return arrivals.size();
}

bool
Flow::IsIntact() const
{
    uint32_t next = 0;
    const auto isNext = [&next](const Arrival& arrival) { return arrival.number == next++; };
    return arrivals.size() == sent && std::all_of(arrivals.begin(), arrivals.end(), isNext);
}

double
Flow::LongestGap(double since) const
{
    double longest = 0;
    for (const Arrival& arrival : arrivals)
    {
        longest = std::max(longest, arrival.time - since);
        since = std::max(since, arrival.time);
    }
    return std::max(longest, Now().GetSeconds() - since);
}

Network::Network(const Subject& protocol)
    : subject(protocol),
      helper(protocol.makeHelper())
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
    m_links = 0;
    m_stream = 0;
}

void
Network::Set(const std::string& name, const std::string& value)
{
    helper->Set(name, StringValue(value));
}

void
Network::AddNodes(const std::vector<Place>& places, bool runProtocol)
{
    Ipv4ListRoutingHelper list;
    list.Add(Ipv4StaticRoutingHelper(), 0);
    if (runProtocol)
    {
        list.Add(*helper, 10);
    }
    InternetStackHelper stack;
    stack.SetRoutingHelper(runProtocol && !inList ? *helper
                                                  : static_cast<Ipv4RoutingHelper&>(list));
    for (const Place& place : places)
    {
        Ptr<Node> node = CreateObject<Node>();
        nodes.Add(node);
        node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        Move(node->GetId(), place);
        stack.Install(node);
        Ip(node->GetId())->TraceConnectWithoutContext("Tx", MakeCallback(&Network::OnSent, this));
        // With fixed streams, a case does not depend on those that ran before it.
        m_stream += stack.AssignStreams(node, m_stream);
        m_stream += helper->AssignStreams(node, m_stream);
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
        const uint32_t interface = Ip(node)->AddInterface(device);
        Ip(node)->AddAddress(interface, {AddressOf(node, m_links), Ipv4Mask(mask)});
        Ip(node)->SetUp(interface);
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
    Flow& flow = m_flows.emplace_back(nodes.Get(from), to, port);
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        Ptr<Socket> sink = Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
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
    for (const Route& route : Routing(from)->GetRoutes())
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
    return helper->GetCounter(nodes, counter);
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
