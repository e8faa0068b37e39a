// SPDX-License-Identifier: MIT

// The WaveLAN device inside ns-3: mobility models, ns-3's own protocols, attributes and traces.

#include "jitroute-test-suite.h"

#include "ns3/constant-acceleration-mobility-model.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/data-rate.h"
#include "ns3/double.h"
#include "ns3/dsdv-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/pointer.h"
#include "ns3/random-direction-2d-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wavelan-helper.h"
#include "ns3/waypoint-mobility-model.h"

/// Runs once, and with LOADng where it needs a protocol.
#define WAVELAN_TEST(name) PROTOCOL_TEST(name, "loadng")

namespace ns3::jitroute::test
{
namespace
{

constexpr uint16_t LOCAL_EXPERIMENT = 0x88b5;

/// Devices on nodes with static routing only, and no addresses.
NetDeviceContainer
BuildBare(Network& net, const std::vector<Place>& places, const WavelanHelper& wavelan = {})
{
    net.AddNodes(places, false);
    const NetDeviceContainer devices = wavelan.Install(net.nodes);
    wavelan.AssignStreams(devices, 1000);
    return devices;
}

const std::vector<WavelanFrame>&
RecordFrames(Network& net, Ptr<NetDevice> device, const std::string& source)
{
    auto frames = std::make_shared<std::vector<WavelanFrame>>();
    net.Trace<const WavelanFrame&>(device, source, [frames](const WavelanFrame& frame) {
        frames->push_back(frame);
    });
    return *frames;
}

template <typename Action>
std::string
Refusal(Action action)
{
    try
    {
        action();
    }
    catch (const std::invalid_argument& error)
    {
        return error.what();
    }
    return "";
}

WAVELAN_TEST(WavelanTracesAnExchangeAndItsLosses)
{
    WavelanHelper wavelan;
    wavelan.SetDeviceAttribute("DataRate", DataRateValue(DataRate("1Mbps")));
    wavelan.SetDeviceAttribute("QueueLength", UintegerValue(2));
    const NetDeviceContainer devices = BuildBare(net, {{0}, {1}}, wavelan);
    const auto& sent = RecordFrames(net, devices.Get(0), "FrameTx");
    const auto& heard = RecordFrames(net, devices.Get(0), "FrameRx");
    std::map<std::string, std::vector<uint32_t>> sizes;
    for (const auto& [node, name] : {std::pair(0, "MacTx"), {0, "MacTxDrop"}, {1, "MacRx"}})
    {
        net.Trace<Ptr<const Packet>>(devices.Get(node), name, [&list = sizes[name]](auto packet) {
            list.push_back(packet->GetSize());
        });
    }
    for (const uint32_t size : {532, 100, 101, 2305})
    {
        const Address to =
            size == 100 ? Mac48Address("02:00:00:00:00:99") : devices.Get(1)->GetAddress();
        EXPECT(devices.Get(0)->Send(Create<Packet>(size), to, LOCAL_EXPERIMENT), ==, size <= 2304);
    }
    net.Run(1);
    EXPECT(sizes["MacTx"].size(), ==, 4);
    // Too large, no room in the queue, and no such receiver.
    EXPECT(sizes["MacTxDrop"] == std::vector<uint32_t>({2305, 101, 100}), ==, true);
    EXPECT(sizes["MacRx"] == std::vector<uint32_t>({532}), ==, true);
    EXPECT(sent.size(), ==, 2 + 7);
    EXPECT(sent.at(1).airtime, ==, MicroSeconds(4720));
    EXPECT(sent.at(1).protocol, ==, LOCAL_EXPERIMENT);
    EXPECT(sent.at(2).receiver, ==, Mac48Address("02:00:00:00:00:99"));
    EXPECT(heard.at(0).type + " " + heard.at(1).type, ==, "cts ack");
    const auto device = DynamicCast<WavelanNetDevice>(devices.Get(0));
    net.Restart();
    EXPECT(device->GetCounters().frames, ==, 9);
}

WAVELAN_TEST(WavelanReportsACollisionAndPassesOverheardPacketsToListeners)
{
    WavelanHelper wavelan;
    wavelan.SetDeviceAttribute("SenseRange", DoubleValue(250));
    const NetDeviceContainer devices = BuildBare(net, {{0}, {1}, {2}}, wavelan);
    const auto& lost = RecordFrames(net, devices.Get(1), "FrameDrop");
    for (const uint32_t node : {0, 2})
    {
        devices.Get(node)->Send(Create<Packet>(500),
                                Mac48Address::GetBroadcast(),
                                LOCAL_EXPERIMENT);
    }
    net.Run(1);
    EXPECT(lost.size(), ==, 2);
    EXPECT(lost.at(0).reason, ==, "collision");
    EXPECT(DynamicCast<WavelanNetDevice>(devices.Get(1))->GetCounters().collisionsAddressed, ==, 2);

    static std::vector<NetDevice::PacketType> types;
    types.clear();
    NetDevice::PromiscReceiveCallback listener = MakeCallback(+[](Ptr<NetDevice>,
                                                                  Ptr<const Packet>,
                                                                  uint16_t,
                                                                  const Address&,
                                                                  const Address&,
                                                                  NetDevice::PacketType type) {
        types.push_back(type);
        return true;
    });
    devices.Get(2)->SetPromiscReceiveCallback(listener);
    for (const Address& to : {devices.Get(0)->GetAddress(),
                              devices.Get(2)->GetAddress(),
                              devices.Get(2)->GetBroadcast()})
    {
        devices.Get(1)->Send(Create<Packet>(10), to, LOCAL_EXPERIMENT);
    }
    net.Run(1);
    EXPECT(types == std::vector({NetDevice::PACKET_OTHERHOST,
                                 NetDevice::PACKET_HOST,
                                 NetDevice::PACKET_BROADCAST}),
           ==,
           true);
}

WAVELAN_TEST(WavelanRefusesBadSettingsAndNodesWithoutAPlace)
{
    WavelanHelper wavelan;
    const auto set = [&](const char* name, const char* value) {
        return Refusal([&] { wavelan.SetDeviceAttribute(name, StringValue(value)); });
    };
    EXPECT(Occurrences(set("DataRate", "2"), "has no unit"), ==, 1);
    EXPECT(Occurrences(set("Rate", "2Mbps"), "the settings are DataRate"), ==, 1);
    EXPECT(set("Range", "600"), ==, "");
    const NodeContainer nodes(1);
    EXPECT(Occurrences(Refusal([&] { wavelan.Install(nodes); }), "above SenseRange"), ==, 1);
    EXPECT(nodes.Get(0)->GetNDevices(), ==, 0);
    EXPECT(set("SenseRange", "600"), ==, "");
    const Ptr<NetDevice> device = wavelan.Install(nodes).Get(0);
    const auto send = [&] {
        device->Send(Create<Packet>(10), device->GetBroadcast(), LOCAL_EXPERIMENT);
    };
    EXPECT(Occurrences(Refusal(send), "install a mobility model"), ==, 1);
}

WAVELAN_TEST(WavelanFollowsAChangeOfRangeAndASwitch)
{
    net.radio.isWavelan = true;
    net.Build({{0}, {2}});
    Flow& flow = net.Open(0, Ipv4Address::GetBroadcast());
    const auto receiver = DynamicCast<WavelanNetDevice>(net.Ip(1)->GetNetDevice(1));
    const auto arrivals = [&] {
        flow.Send();
        net.Run(0.1);
        return flow.Delivered();
    };
    EXPECT(arrivals(), ==, 0);
    receiver->SetAttribute("Range", DoubleValue(400));
    EXPECT(arrivals(), ==, 1);
    receiver->SetOnAir(false);
    EXPECT(arrivals(), ==, 1);
    receiver->SetOnAir(true);
    EXPECT(arrivals(), ==, 2);
}

/// Fast nodes in a square of 600 m.
void
InstallMobility(const NodeContainer& nodes, const std::string& name)
{
    const StringValue coordinate("ns3::UniformRandomVariable[Max=600]");
    const StringValue speed("ns3::UniformRandomVariable[Min=50|Max=200]");
    const RectangleValue square(Rectangle(0, 600, 0, 600));
    const auto places = CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                                     coordinate,
                                                                                     "Y",
                                                                                     coordinate);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(places);
    const std::string type = "ns3::" + name + "MobilityModel";
    if (name == "RandomWaypoint")
    {
        mobility.SetMobilityModel(type, "Speed", speed, "PositionAllocator", PointerValue(places));
    }
    else if (name == "SteadyStateRandomWaypoint")
    {
        const DoubleValue side(600);
        mobility.SetMobilityModel(type,
                                  "MaxX",
                                  side,
                                  "MaxY",
                                  side,
                                  "MinX",
                                  DoubleValue(0),
                                  "MinY",
                                  DoubleValue(0),
                                  "MinSpeed",
                                  DoubleValue(50),
                                  "MaxSpeed",
                                  DoubleValue(200));
    }
    else if (name == "RandomWalk2d")
    {
        mobility
            .SetMobilityModel(type, "Speed", speed, "Bounds", square, "Distance", DoubleValue(300));
    }
    else if (name == "RandomDirection2d")
    {
        mobility.SetMobilityModel(type, "Speed", speed, "Bounds", square);
    }
    else
    {
        mobility.SetMobilityModel(type);
    }
    mobility.Install(nodes);
    if (const auto falling = nodes.Get(0)->GetObject<ConstantAccelerationMobilityModel>())
    {
        falling->SetPosition({0, 300, 0});
        falling->SetVelocityAndAcceleration({0, 0, 0}, {12, 0, 0});
    }
    if (const auto guided = nodes.Get(0)->GetObject<WaypointMobilityModel>())
    {
        const Waypoint late(Seconds(10), {600, 600, 0});
        Simulator::Schedule(Seconds(2), &WaypointMobilityModel::AddWaypoint, guided, late);
    }
}

WAVELAN_TEST(WavelanReachesWhoeverIsInRangeUnderAnyMobilityModel)
{
    for (const char* name : {"RandomWaypoint",
                             "SteadyStateRandomWaypoint",
                             "RandomWalk2d",
                             "RandomDirection2d",
                             "ConstantAcceleration",
                             "Waypoint"})
    {
        net.Restart();
        const NodeContainer nodes(12);
        const NetDeviceContainer devices = WavelanHelper().Install(nodes);
        InstallMobility(nodes, name);
        const auto modelOf = [&](uint32_t node) {
            return nodes.Get(node)->GetObject<MobilityModel>();
        };
        std::vector<size_t> expected(nodes.GetN());
        net.Trace<const WavelanFrame&>(devices.Get(0), "FrameTx", [&](const WavelanFrame&) {
            for (uint32_t node = 1; node < nodes.GetN(); ++node)
            {
                expected[node] += modelOf(0)->GetDistanceFrom(modelOf(node)) <= 250;
            }
        });
        std::vector<const std::vector<WavelanFrame>*> heard;
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            heard.push_back(&RecordFrames(net, devices.Get(node), "FrameRx"));
        }
        for (int i = 0; i < 200; ++i)
        {
            devices.Get(0)->Send(Create<Packet>(10),
                                 Mac48Address::GetBroadcast(),
                                 LOCAL_EXPERIMENT);
            net.Run(0.05);
        }
        size_t comeAndGo = 0;
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            EXPECT(name + Show(heard[node]->size()), ==, name + Show(expected[node]));
            comeAndGo += 0 < expected[node] && expected[node] < 200;
        }
        EXPECT(comeAndGo, >, 0);
    }
}

WAVELAN_TEST(WavelanCarriesDsdvAndOlsrWithArp)
{
    const DsdvHelper dsdv;
    const OlsrHelper olsr;
    for (const Ipv4RoutingHelper* routing : std::vector<const Ipv4RoutingHelper*>{&dsdv, &olsr})
    {
        net.Restart();
        net.nodes.Create(4);
        MobilityHelper().Install(net.nodes);
        InternetStackHelper stack;
        stack.SetRoutingHelper(*routing);
        stack.Install(net.nodes);
        for (uint32_t node = 0; node < 4; ++node)
        {
            net.Move(node, {static_cast<double>(node)});
        }
        net.radio.isWavelan = true;
        net.AddRadios({0, 1, 2, 3});
        net.Run(40);
        Flow& flow = net.Open(0, 3).Stream(0.25);
        net.Run(4.9);
        EXPECT(flow.Delivered(), ==, 20);
    }
}

WAVELAN_TEST(WavelanStreamsFixTheBackoffs)
{
    const auto starts = [&](int64_t stream) {
        net.Restart();
        const NetDeviceContainer devices = BuildBare(net, {{0}});
        EXPECT(WavelanHelper::AssignStreams(devices, stream), ==, 1);
        const auto& sent = RecordFrames(net, devices.Get(0), "FrameTx");
        for (int i = 0; i < 10; ++i)
        {
            devices.Get(0)->Send(Create<Packet>(10),
                                 Mac48Address::GetBroadcast(),
                                 LOCAL_EXPERIMENT);
        }
        net.Run(1);
        std::string times;
        for (const WavelanFrame& frame : sent)
        {
            times += Show(frame.start.GetNanoSeconds()) + " ";
        }
        return times;
    };
    EXPECT(starts(5), ==, starts(5));
    EXPECT(starts(5), !=, starts(6));
}

/// Has its parent's TypeId, and leaves at 100 m/s without announcing it.
class Drifter : public ConstantPositionMobilityModel
{
    Vector DoGetPosition() const override
    {
        return {0, 100 * Simulator::Now().GetSeconds(), 0};
    }
};

WAVELAN_TEST(WavelanFollowsASubclassOfAMobilityModel)
{
    const NodeContainer nodes(2);
    nodes.Get(0)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    nodes.Get(1)->AggregateObject(CreateObject<Drifter>());
    const NetDeviceContainer devices = WavelanHelper().Install(nodes);
    const auto& heard = RecordFrames(net, devices.Get(1), "FrameRx");
    for (int i = 0; i < 6; ++i)
    {
        devices.Get(0)->Send(Create<Packet>(10), Mac48Address::GetBroadcast(), LOCAL_EXPERIMENT);
        net.Run(1);
    }
    EXPECT(heard.size(), ==, 3);
}

WAVELAN_TEST(WavelanGivesEachReceiverItsOwnPacket)
{
    const NetDeviceContainer devices = BuildBare(net, {{0}, {0.1}, {0.2}});
    std::vector<Ptr<const Packet>> packets = {Create<Packet>(10)};
    for (const uint32_t node : {1, 2})
    {
        net.Trace<Ptr<const Packet>>(devices.Get(node), "MacRx", [&](auto packet) {
            packets.push_back(packet);
        });
        net.Trace<const WavelanFrame&>(devices.Get(node), "FrameRx", [&](const auto& frame) {
            packets.push_back(frame.packet);
        });
    }
    devices.Get(0)->Send(ConstCast<Packet>(packets[0]),
                         Mac48Address::GetBroadcast(),
                         LOCAL_EXPERIMENT);
    net.Run(1);
    EXPECT(std::set(packets.begin(), packets.end()).size(), ==, 5);
}

WAVELAN_TEST(WavelanFallsSilentWhenDisposedOf)
{
    for (const bool hasRun : {false, true})
    {
        net.Restart();
        const NodeContainer nodes(2);
        MobilityHelper().Install(nodes);
        const NetDeviceContainer devices = WavelanHelper().Install(nodes);
        const auto& heard = RecordFrames(net, devices.Get(0), "FrameRx");
        const auto send = [&](uint32_t from) {
            const Address to = devices.Get(1 - from)->GetAddress();
            const bool isTaken = devices.Get(from)->Send(Create<Packet>(10), to, LOCAL_EXPERIMENT);
            net.Run(1);
            return isTaken;
        };
        hasRun ? void(send(0)) : net.Run(1);
        devices.Get(1)->Dispose();
        DynamicCast<WavelanNetDevice>(devices.Get(1))->SetOnAir(true);
        EXPECT(send(0), ==, true);
        EXPECT(send(1), ==, false);
        // The CTS and the ACK of the first exchange.
        EXPECT(heard.size(), ==, hasRun ? 2 : 0);
    }
}

WAVELAN_TEST(WavelanWarnsOnceOfAQueueDisc)
{
    const NetDeviceContainer devices = BuildBare(net, {{0}, {1}});
    TrafficControlHelper discs;
    discs.SetRootQueueDisc("ns3::FifoQueueDisc");
    discs.Install(devices);
    EXPECT(Occurrences(ErrorsOf([&] { net.Run(1); }), "queue disc"), ==, 1);
}

} // namespace
} // namespace ns3::jitroute::test
