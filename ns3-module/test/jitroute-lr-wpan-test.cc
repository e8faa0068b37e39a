// SPDX-License-Identifier: MIT

// LOADng over ns-3's 802.15.4 and 6LoWPAN.

#include "jitroute-test-suite.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/icmpv6-header.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv6-raw-socket-factory.h"
#include "ns3/jitroute-link-feedback.h"
#include "ns3/lr-wpan-csmaca.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#define LR_WPAN_TEST(name) PROTOCOL_TEST(name, "loadng6")

namespace ns3::jitroute::test
{
namespace
{

using namespace lrwpan;

constexpr int64_t STREAMS = 100'000;

/// Lets a test deafen one node to another.
class Obstruction : public PropagationLossModel
{
  public:
    std::function<bool(uint32_t from, uint32_t to)> blocks = [](auto, auto) { return false; };

  private:
    double DoCalcRxPower(double dbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        return blocks(a->GetObject<Node>()->GetId(), b->GetObject<Node>()->GetId()) ? -1000 : dbm;
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }
};

/// Sensors with ns-3's default radio, which is sound at one step's distance and fades out by 1.5.
struct Pan
{
    Pan(Network& net, std::vector<Place> places, bool hasAdaptation = true, bool isNamed = true)
    {
        // Of the test network's steps of 200 m.
        for (Place& place : places)
        {
            place = {place.x * STEP, place.y * STEP};
        }
        net.AddNodes(places);
        const auto loss = CreateObject<LogDistancePropagationLossModel>();
        loss->SetNext(obstruction);
        const auto channel = CreateObject<SingleModelSpectrumChannel>();
        channel->AddPropagationLossModel(loss);
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        Simulator::ScheduleDestroy(&Object::Dispose, channel);
        NetDeviceContainer devices;
        int64_t stream = STREAMS;
        for (uint32_t node = 0; node < places.size(); ++node)
        {
            const auto radio = radios.emplace_back(CreateObject<LrWpanNetDevice>());
            radio->SetChannel(channel);
            net.nodes.Get(node)->AddDevice(radio);
            const uint8_t bytes[2] = {0, static_cast<uint8_t>(node + 1)};
            Mac16Address address;
            address.CopyFrom(bytes);
            radio->GetMac()->SetPanId(1);
            radio->GetMac()->SetShortAddress(isNamed ? address : Mac16Address("ff:fe"));
            radio->GetPhy()->SetMobility(net.nodes.Get(node)->GetObject<MobilityModel>());
            stream += radio->AssignStreams(stream);
            devices.Add(radio);
        }
        net.Number(hasAdaptation ? SixLowPanHelper().Install(devices) : devices);
    }

    static constexpr double STEP = 0.4;
    Ptr<Obstruction> obstruction = CreateObject<Obstruction>();
    std::vector<Ptr<LrWpanNetDevice>> radios;
};

const std::vector<Place> FIVE_HOPS = {{0}, {1}, {2}, {3}, {4}, {5}};

LR_WPAN_TEST(ALightFlowCrossesFiveHops)
{
    const Pan pan(net, FIVE_HOPS);
    Flow& flow = net.Open(0, 5).Stream(1, 40);
    net.Run(99.9);
    EXPECT(net.RouteOf(0, net.AddressOf(5)).hops, ==, 5);
    EXPECT(flow.Delivered(), >=, 95);
    EXPECT(flow.Delivered(), <=, 100);
}

LR_WPAN_TEST(ATreesMessagesFitOneFrame)
{
    if (net.isTuned)
    {
        net.Set("IntegrityKey", "none");
    }
    // A crowd around the root, and a sensor that only one of them can reach.
    std::vector<Place> places = {{0}, {1}, {2}};
    while (places.size() < 30)
    {
        places.push_back({-0.01 * places.size()});
    }
    const Pan pan(net, places);
    net.Agent(0)->SetAttribute("CollectionRoot", BooleanValue(true));
    net.Agent(0)->SetAttribute("AttachedNetworks", StringValue("fd01::/64"));
    uint32_t fragments = 0;
    for (const auto& radio : pan.radios)
    {
        net.Trace<Ptr<const Packet>>(radio->GetMac(), "MacTxEnqueue", [&](Ptr<const Packet> frame) {
            const Ptr<Packet> payload = frame->Copy();
            LrWpanMacHeader header;
            payload->RemoveHeader(header);
            uint8_t dispatch = 0;
            payload->CopyData(&dispatch, 1);
            fragments += dispatch >= 0xc0;
        });
    }
    net.Run(30);
    // The crowd is hidden from the far sensor, which can thus miss the build, and then has to ask.
    const Flow& flow = net.Open(2, 0).Stream(2, 16);
    net.Run(19);
    EXPECT(flow.Delivered(), >=, 9);
    EXPECT(net.RouteOf(0, net.AddressOf(2)).hops, >=, 2);
    EXPECT(net.Count("sent.HELLO"), >=, 25);
    EXPECT(fragments, ==, 0);
}

/// Sends an echo request each second, and counts the replies.
struct Pinger
{
    void Send()
    {
        Icmpv6Echo echo(true);
        echo.SetSeq(++sent);
        const Ptr<Packet> packet = Create<Packet>(32);
        packet->AddHeader(echo);
        socket->SendTo(packet, 0, Inet6SocketAddress(ToIpv6(Network::AddressOf(5)), 0));
        Simulator::Schedule(Seconds(1), &Pinger::Send, this);
    }

    void Receive(Ptr<Socket>)
    {
        const Ptr<Packet> packet = socket->Recv();
        Ipv6Header ip;
        Icmpv6Header icmp;
        packet->RemoveHeader(ip);
        packet->PeekHeader(icmp);
        replies += icmp.GetType() == Icmpv6Header::ICMPV6_ECHO_REPLY;
    }

    Ptr<Socket> socket;
    uint16_t sent = 0;
    uint16_t replies = 0;
};

LR_WPAN_TEST(PingsCrossFiveHops)
{
    const Pan pan(net, FIVE_HOPS);
    Pinger pinger{Socket::CreateSocket(net.nodes.Get(0), Ipv6RawSocketFactory::GetTypeId())};
    pinger.socket->SetAttribute("Protocol", UintegerValue(Ipv6Header::IPV6_ICMPV6));
    pinger.socket->SetRecvCallback(MakeCallback(&Pinger::Receive, &pinger));
    pinger.Send();
    net.Run(99.9);
    EXPECT(pinger.replies, >=, 95);
    EXPECT(pinger.replies, <=, 100);
}

LR_WPAN_TEST(ARelayThatLeavesFiveHopsIsReplacedWithinThreeSeconds)
{
    const Pan pan(net, {{0}, {1}, {2}, {3, 0.3}, {4}, {5}, {3, -0.3}});
    Flow& flow = net.Open(0, 5).Stream(0.5, 40);
    net.Run(5.2);
    const uint32_t relay = net.NextNode(2, 5);
    const auto& drops = net.Record<DataDrop>(2, "Drop");
    net.MoveAway(relay);
    net.Run(6);
    EXPECT(flow.LongestGap(5.2), <, 3);
    EXPECT(net.NextNode(2, 5), ==, 9 - relay);
    if (net.isTuned)
    {
        EXPECT(drops.size(), ==, 0);
        return;
    }
    EXPECT(drops.at(0).reason, ==, "link-failure");
    EXPECT(drops.at(0).header.GetDestination(), ==, net.AddressOf(5));
}

LR_WPAN_TEST(AFragmentedDatagramCrossesOrIsLostOnce)
{
    const Pan pan(net, {{0}, {1}});
    // The checks for duplicate addresses could collide with the request.
    net.Run(1);
    Flow& flow = net.Open(0, 1).Send(1, 512);
    net.Run(1);
    EXPECT(flow.arrivals.at(0).size, ==, 512);
    net.MoveAway(1);
    flow.Send(1, 512);
    net.Run(1);
    EXPECT(net.Count("dropped.link-failure"), ==, 1);
}

LR_WPAN_TEST(AnRreqFitsOneFrame)
{
    for (const bool hasEveryTlv : {false, true})
    {
        net.Restart();
        net.Set("Jitter", hasEveryTlv ? "compensated:20ms" : "window:50ms..100ms");
        net.Set("LinkMetric", hasEveryTlv ? "lqi" : "hops");
        net.Set("RreqSuppression", hasEveryTlv ? "3" : "0");
        net.Set("ExpandingRing", hasEveryTlv ? "true" : "false");
        const Pan pan(net, {{0}, {1}, {2}});
        net.Run(1);
        const auto sizes = std::make_shared<std::vector<uint32_t>>();
        net.Trace<Ptr<const Packet>>(pan.radios[1]->GetMac(), "MacTxEnqueue", [sizes](auto frame) {
            sizes->push_back(frame->GetSize());
        });
        net.Discover(0, net.AddressOf(2));
        net.Run(1);
        // The relay's RREQ, and its RREP.
        EXPECT(sizes->size(), ==, 2);
        // The 6LoWPAN of ns-3.35 takes two bytes more than that of later releases.
        EXPECT(sizes->at(0), <=, (hasEveryTlv ? 107 : 84) + 2);
    }
}

LR_WPAN_TEST(ALostAcknowledgementDeliversNothingTwice)
{
    const Pan pan(net, {{0}, {1}});
    net.Run(1);
    Flow& flow = net.Open(0, 1).Send();
    net.Run(1);
    const auto lost = std::make_shared<int>(0);
    pan.obstruction->blocks = [lost](uint32_t from, uint32_t) { return from == 1 && ++*lost <= 2; };
    flow.Send(2);
    net.Run(1);
    EXPECT(*lost, ==, 4);
    EXPECT(flow.IsIntact(), ==, true);
}

LR_WPAN_TEST(ABusyChannelIsNotABrokenLink)
{
    const Pan pan(net, {{0}, {1}, {0, 0.1}, {0, -0.1}});
    net.Run(1);
    Flow& flow = net.Open(0, 1).Send();
    net.Run(1);
    Flow& noise = net.Open(2, 3).Send();
    net.Run(1);
    // The sender gives up at the first busy channel, and the noise has no gaps worth the name.
    pan.radios[0]->GetCsmaCa()->SetMacMaxCSMABackoffs(0);
    pan.radios[2]->GetCsmaCa()->SetMacMinBE(0);
    const auto& changes = net.Record<RouteChange>(0, "RouteChange");
    const auto& drops = net.Record<DataDrop>(0, "Drop");
    noise.Send(200, 60);
    flow.Stream(0.05, 8);
    net.Run(0.5);
    EXPECT(drops.size(), >, 3);
    for (const DataDrop& drop : drops)
    {
        EXPECT(drop.reason, ==, "mac-queue");
    }
    EXPECT(changes.size(), ==, 0);
}

LR_WPAN_TEST(TheRadiosLinkQualityPricesLinksAndDelaysRequests)
{
    net.Set("LinkMetric", "lqi");
    net.Set("Jitter", "bounded:1s+0s");
    const Pan pan(net, {{0}, {1.33}, {-0.5}});
    const auto& weak = net.Record<JitterDraw>(1, "JitterDraw");
    const auto& sound = net.Record<JitterDraw>(2, "JitterDraw");
    net.Run(1);
    for (uint32_t sought = 10; sought < 15; ++sought)
    {
        net.Discover(0, net.AddressOf(sought));
        net.Run(2);
    }
    EXPECT(sound.at(0).delay, ==, Seconds(0));
    EXPECT(weak.at(0).delay, >, MilliSeconds(100));
    EXPECT(weak.at(0).delay, <, MilliSeconds(700));
}

PROTOCOL_TEST(LqiWithNoRadioToMeasureItGetsOneWarning, LOADNG)
{
    net.Set("LinkMetric", "lqi");
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Send();
    EXPECT(Occurrences(ErrorsOf([&] { net.Run(1); }), "measures no link quality"), ==, 1);
    EXPECT(flow.Delivered(), ==, 1);
}

LR_WPAN_TEST(ARadioWithNoShortAddressGetsAWarning)
{
    const std::string errors = ErrorsOf([&] {
        const Pan pan(net, {{0}}, true, false);
        net.Run(0);
    });
    EXPECT(Occurrences(errors, "call SetShortAddress"), ==, 1);
}

PROTOCOL_TEST(ADeviceThatCannotCarryTheProtocolGetsOneWarning, IPV4)
{
    for (const bool hasAdaptation : {false, true})
    {
        net.Restart();
        const Pan pan(net, {{0}, {1}}, hasAdaptation);
        const std::string errors = ErrorsOf([&] { net.Run(1); });
        EXPECT(Occurrences(errors, "jitroute: warning: no routing on a "), ==, 1);
        EXPECT(Occurrences(errors, "Loadng6Helper"), ==, 1);
    }
}

LR_WPAN_TEST(ForeignFramesDoNotHideThatARelayIsDown)
{
    for (const bool isOtherPan : {false, true})
    {
        net.Restart();
        const Pan pan(net, {{0}, {0.9, 0.3}, {0.9, -0.3}, {1.8}, {-0.3}});
        net.SetUp(4, false);
        net.Run(1);
        Flow& flow = net.Open(0, 3).Stream(0.5, 20);
        net.Run(3.2);
        const uint32_t relay = net.NextNode(0, 3);
        net.SetUp(relay, false);
        // Either the relay's radio serves another protocol, or another PAN uses its address.
        pan.radios[4]->GetMac()->SetPanId(2);
        pan.radios[4]->GetMac()->SetShortAddress(pan.radios[relay]->GetMac()->GetShortAddress());
        const uint8_t dispatch = isOtherPan ? 0x41 : 0;
        for (int i = 0; i < 30; ++i)
        {
            pan.radios[isOtherPan ? 4 : relay]->Send(Create<Packet>(&dispatch, 1),
                                                     Mac16Address("00:77"),
                                                     0);
            net.Run(0.5);
        }
        EXPECT(flow.LongestGap(net.Now() - 3), <, 1);
    }
}

LR_WPAN_TEST(CopiesOfOnePacketAreToldApart)
{
    const Pan pan(net, {{0}, {1}});
    net.Run(1);
    Flow& flow = net.Open(0, 1);
    const Ptr<Packet> original = Create<Packet>(400);
    const auto send = [&] {
        flow.socket->SendTo(original->Copy(), 0, net.SocketAddress(net.AddressOf(1), flow.Port()));
        net.Run(1);
    };
    send();
    send();
    send();
    EXPECT(flow.Delivered(), ==, 3);
    const auto& drops = net.Record<DataDrop>(0, "Drop");
    net.MoveAway(1);
    send();
    net.Run(30);
    EXPECT(drops.size(), ==, 1);
}

DEFINE_TEST(AddCases, EveryCopyOfOnePacketIsResentAndArrives, "loadng6")
{
    net.Set("Tuning", "auto");
    const Pan pan(net, {{0}, {1}});
    net.Run(1);
    Flow& flow = net.Open(0, 1).Send();
    net.Run(1);
    const Ptr<Packet> original = Create<Packet>(20);
    const auto toLose = std::make_shared<int>(0);
    pan.obstruction->blocks = [toLose](uint32_t from, uint32_t) {
        return from == 0 && --*toLose >= 0;
    };
    for (int i = 0; i < 12; ++i)
    {
        // All attempts at the first frame.
        *toLose = 4;
        flow.socket->SendTo(original->Copy(), 0, net.SocketAddress(net.AddressOf(1), flow.Port()));
        net.Run(3);
    }
    EXPECT(flow.Delivered(), ==, 13);
}

LR_WPAN_TEST(MeshUnderAndRegisteredHostsGetOneWarningEach)
{
    Config::SetDefault("ns3::SixLowPanNetDevice::UseMeshUnder", BooleanValue(true));
    const std::string errors = ErrorsOf([&] {
        // Out of range, since ns-3.47 and 3.48 fail an assertion on reading any mesh header.
        const Pan pan(net, {{0}, {10}});
        net.Run(1);
        const auto router = net.nodes.Get(0)->GetObject<Ipv6>()->GetRoutingProtocol();
        router->NotifyAddRoute(ToIpv6(net.AddressOf(7)), Ipv6Prefix(128), "fe80::8", 1);
    });
    EXPECT(Occurrences(errors, "UseMeshUnder to false"), ==, 1);
    EXPECT(Occurrences(errors, "registers by 6LoWPAN-ND"), ==, 1);
}

} // namespace
} // namespace ns3::jitroute::test
