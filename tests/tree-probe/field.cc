// SPDX-License-Identifier: MIT

// What `simulate --tree` cannot set up: a border router with a server behind it, and relays that
// die. docs/results.md has the figures that this prints.
//
//   jitroute-tree-field --case=poll|deaths|down [--sensors=300] [--RngRun=1]
//
// The radio and the field are those of `simulate --radio lr-wpan`, at 100 sensors in each square
// kilometre, and the sensors take their addresses from the border router's prefix.

#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/jitroute-module.h"
#include "ns3/lr-wpan-module.h"
#include "ns3/mobility-module.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/propagation-module.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/sixlowpan-module.h"

#include <algorithm>
#include <iostream>
#include <set>

using namespace ns3;
using namespace ns3::lrwpan;

namespace
{

constexpr uint16_t PORT = 9;
constexpr uint32_t REPORT_BYTES = 40;
constexpr double RANGE = 250;
constexpr double MINUTE = 60;

/// Node 0 is the border router, in the middle.
struct Field
{
    explicit Field(uint32_t sensors)
    {
        nodes.Create(sensors + 1);
        random->SetStream(0);
        const double side = 100 * std::sqrt(sensors);
        for (uint32_t node = 0; node <= sensors; ++node)
        {
            const auto place = CreateObject<ConstantPositionMobilityModel>();
            const Vector anywhere{random->GetValue(0, side), random->GetValue(0, side), 0};
            place->SetPosition(node == 0 ? Vector(side / 2, side / 2, 0) : anywhere);
            nodes.Get(node)->AggregateObject(place);
        }
        const auto loss = CreateObject<LogDistancePropagationLossModel>();
        loss->SetReference(RANGE / 1000, 106.58 - 90);
        const auto channel = CreateObject<SingleModelSpectrumChannel>();
        channel->AddPropagationLossModel(loss);
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        channel->SetAttribute("MaxLossDb", DoubleValue(106.58 + 30 * std::log10(2.2)));
        lrWpan.SetChannel(channel);
        const NetDeviceContainer radios = lrWpan.Install(nodes);
        for (uint32_t node = 0; node <= sensors; ++node)
        {
            const auto radio = DynamicCast<LrWpanNetDevice>(radios.Get(node));
            radio->GetMac()->SetPanId(1);
            radio->GetMac()->SetShortAddress(Mac16Address::Allocate());
        }
        const NetDeviceContainer devices = SixLowPanHelper().Install(radios);

        Config::SetDefault("ns3::Ipv6::IpForward", BooleanValue(true));
        Config::SetDefault("ns3::Icmpv6L4Protocol::DAD", BooleanValue(false));
        loadng.Set("Tuning", StringValue("auto"));
        InternetStackHelper internet;
        internet.SetIpv4StackInstall(false);
        internet.Install(server);
        internet.SetRoutingHelper(loadng);
        internet.Install(nodes);
        Ipv6AddressHelper pan("fd00::", Ipv6Prefix(64));
        pan.Assign(devices.Get(0));
        for (uint32_t node = 1; node <= sensors; ++node)
        {
            pan.AssignWithoutAddress(devices.Get(node));
        }
        PointToPointHelper cable;
        cable.SetDeviceAttribute("DataRate", StringValue("10Mbps"));
        Ipv6InterfaceContainer wire =
            Ipv6AddressHelper("fd01::", Ipv6Prefix(64)).Assign(cable.Install(server, nodes.Get(0)));
        wire.SetDefaultRoute(0, 1);
        serverAddress = wire.GetAddress(0, 1);
        Routing(0)->SetAttribute("CollectionRoot", BooleanValue(true));
        Routing(0)->SetAttribute("AttachedNetworks", StringValue("fd01::/64"));
    }

    Ptr<loadng6::RoutingProtocol> Routing(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<loadng6::RoutingProtocol>();
    }

    Ipv6Address AddressOf(uint32_t node) const
    {
        const Address link = nodes.Get(node)->GetObject<Ipv6>()->GetNetDevice(1)->GetAddress();
        return Ipv6Address::MakeAutoconfiguredAddress(link, Ipv6Address("fd00::"));
    }

    Ptr<MobilityModel> PlaceOf(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<MobilityModel>();
    }

    NodeContainer nodes;
    Ptr<Node> server = CreateObject<Node>();
    Ipv6Address serverAddress;
    Ptr<UniformRandomVariable> random = CreateObject<UniformRandomVariable>();
    LrWpanHelper lrWpan;
    Loadng6Helper loadng;
};

/// The numbers of the packets that have arrived anywhere.
std::set<uint32_t> g_arrived;

void
Receive(Ptr<Socket> socket)
{
    uint32_t number = 0;
    socket->Recv()->CopyData(reinterpret_cast<uint8_t*>(&number), sizeof(number));
    g_arrived.insert(number);
}

Ptr<Socket>
Open(Ptr<Node> node)
{
    const Ptr<Socket> socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), PORT));
    socket->SetRecvCallback(MakeCallback(&Receive));
    return socket;
}

void
Send(Ptr<Socket> socket, Ipv6Address to, uint32_t number)
{
    const Ptr<Packet> packet = Create<Packet>(reinterpret_cast<uint8_t*>(&number), sizeof(number));
    packet->AddPaddingAtEnd(REPORT_BYTES - sizeof(number));
    socket->SendTo(packet, 0, Inet6SocketAddress(to, PORT));
}

void
RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Now());
    Simulator::Run();
}

/// From 10 s on, the server sends to one sensor each second.
void
Poll(const Field& field)
{
    const uint32_t sensors = field.nodes.GetN() - 1;
    const Ptr<Socket> server = Open(field.server);
    for (uint32_t sensor = 1; sensor <= sensors; ++sensor)
    {
        Open(field.nodes.Get(sensor));
        Simulator::Schedule(Seconds(9 + sensor), &Send, server, field.AddressOf(sensor), sensor);
    }
    RunUntil(sensors + 40);
    std::cout << "reached " << g_arrived.size() << " of " << sensors << ", with "
              << field.loadng.GetCounter(field.nodes, "discoveries.started") << " discoveries\n";
}

/// The living sensors that links within the range still join to the border router.
std::vector<uint32_t>
FindConnected(const Field& field, std::set<uint32_t> excluded)
{
    std::vector<uint32_t> found = {0};
    for (size_t next = 0; next < found.size(); ++next)
    {
        for (uint32_t node = 1; node < field.nodes.GetN(); ++node)
        {
            if (field.PlaceOf(node)->GetDistanceFrom(field.PlaceOf(found[next])) <= RANGE &&
                excluded.insert(node).second)
            {
                found.push_back(node);
            }
        }
    }
    found.erase(found.begin());
    return found;
}

/// Each sensor reports once a minute. After the second minute, a tenth of those that are some
/// sensor's parent die: their radios fall silent, or with `isAcknowledging` only their IP stacks.
void
KillRelays(const Field& field, bool isAcknowledging)
{
    constexpr uint32_t MINUTES = 5;
    const uint32_t count = field.nodes.GetN();
    Open(field.server);
    for (uint32_t sensor = 1; sensor < count; ++sensor)
    {
        const Ptr<Socket> socket = Open(field.nodes.Get(sensor));
        const double phase = field.random->GetValue(0, MINUTE);
        for (uint32_t minute = 1; minute < MINUTES; ++minute)
        {
            Simulator::Schedule(Seconds(minute * MINUTE + phase),
                                &Send,
                                socket,
                                field.serverAddress,
                                minute * count + sensor);
        }
    }
    RunUntil(2 * MINUTE);
    std::set<Ipv6Address> parents;
    for (uint32_t sensor = 1; sensor < count; ++sensor)
    {
        for (const auto& route : field.Routing(sensor)->GetRoutes())
        {
            if (route.destination == Ipv6Address("fd01::"))
            {
                parents.insert(route.nextHop);
            }
        }
    }
    parents.erase(field.AddressOf(0));
    std::set<uint32_t> dead;
    while (dead.size() * 10 < parents.size())
    {
        const uint32_t node = field.random->GetInteger(1, count - 1);
        if (parents.count(field.AddressOf(node)) > 0 && dead.insert(node).second)
        {
            isAcknowledging ? field.nodes.Get(node)->GetObject<Ipv6>()->SetDown(1)
                            : field.PlaceOf(node)->SetPosition({1e6 * node, 0, 0});
        }
    }
    RunUntil(MINUTES * MINUTE + 30);
    const std::vector<uint32_t> connected = FindConnected(field, dead);
    std::cout << dead.size() << " of " << parents.size() << " relays died. Of " << connected.size()
              << " connected sensors, the report before and each one after arrived from";
    for (uint32_t minute = 1; minute < MINUTES; ++minute)
    {
        const auto hasArrived = [&](uint32_t node) {
            return g_arrived.count(minute * count + node) > 0;
        };
        std::cout << " " << std::count_if(connected.begin(), connected.end(), hasArrived);
    }
    std::cout << "\n";
}

} // namespace

int
main(int argc, char* argv[])
{
    std::string name = "poll";
    uint32_t sensors = 300;
    CommandLine options;
    options.AddValue("case", "poll, deaths, or down for relays whose radios still answer", name);
    options.AddValue("sensors", "How many sensors there are", sensors);
    options.Parse(argc, argv);
    if (name != "poll" && name != "deaths" && name != "down")
    {
        std::cerr << "--case: '" << name << "' is none of poll, deaths and down\n";
        return 2;
    }
    const Field field(sensors);
    name == "poll" ? Poll(field) : KillRelays(field, name == "down");
    Simulator::Destroy();
}
