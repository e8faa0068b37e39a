// SPDX-License-Identifier: MIT

// What a MAC reports through LinkFeedback, above all one of the user's own.

#include "jitroute-test-suite.h"

#include "ns3/jitroute-link-feedback.h"
#include "ns3/saca-routing-protocol.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"

namespace ns3::jitroute::test
{
namespace
{

/// A MAC that serves each frame in 7 ms, and has next to nothing to do.
class MeasuringFeedback : public LinkFeedback
{
    bool StartMeasuring() override
    {
        return true;
    }

    MacSample TakeSample() override
    {
        MacSample sample;
        sample.served = 10;
        sample.serviceTime = MilliSeconds(70);
        return sample;
    }
};

/// Two nodes on a wire. The first one's device reports through `feedback`.
void
BuildPair(Network& net, Ptr<LinkFeedback> feedback)
{
    net.AddNodes({{0}, {1}});
    net.AddWire({0, 1});
    net.Device(0)->AggregateObject(feedback);
    net.WarmUp();
}

PROTOCOL_TEST(AUsersOwnMacBreaksALinkAndReportsItsLosses, IPV4)
{
    const auto feedback = CreateObject<LinkFeedback>();
    BuildPair(net, feedback);
    net.Open(0, 1).Send();
    net.Run(1);
    const auto& drops = net.Record<DataDrop>(0, "Drop");
    const Address neighbor = net.Device(1)->GetAddress();
    Ipv4Header header;
    header.SetSource(net.AddressOf(0));
    header.SetDestination(net.AddressOf(1));
    header.SetPayloadSize(30);
    header.EnableChecksum();
    const Ptr<Packet> lost = Create<Packet>(30);
    lost->AddHeader(header);

    feedback->Report(LinkEvent::Congested, neighbor, lost);
    EXPECT(net.RouteOf(0, net.AddressOf(1)).hops, ==, 1);
    for (int i = 0; i < 3; ++i)
    {
        feedback->Report(LinkEvent::Failed, neighbor, lost);
    }
    EXPECT(net.RouteOf(0, net.AddressOf(1)).hops, ==, 0);
    EXPECT(drops.at(0).reason + " " + drops.at(1).reason, ==, "mac-queue link-failure");
    EXPECT(drops.at(1).packet->GetSize(), ==, 30);
}

PROTOCOL_TEST(AUsersOwnMacGivesSacaItsMeasurements, "saca")
{
    BuildPair(net, CreateObject<MeasuringFeedback>());
    net.Run(30);
    EXPECT(net.nodes.Get(0)->GetObject<saca::RoutingProtocol>()->GetDelay(), ==, MilliSeconds(7));
}

DEFINE_TEST(AddCases, ALostAggregateCountsAgainstItsLinkOnce, "loadng")
{
    net.radio = {"HtMcs0", false};
    net.Set("LinkFailureThreshold", "3");
    net.BuildChain(2);
    for (const uint32_t node : {0, 1})
    {
        const Ptr<WifiMac> mac = DynamicCast<WifiNetDevice>(net.Device(node))->GetMac();
        mac->SetAttribute("BE_MaxAmsduSize", UintegerValue(3000));
        mac->SetAttribute("BE_MaxAmpduSize", UintegerValue(0));
    }
    Flow& flow = net.Open(0, 1).Send();
    net.Run(1);
    net.MoveAway(1);
    flow.Send(6);
    net.Run(1);
    EXPECT(net.Count("dropped.link-failure"), ==, 6);
    EXPECT(net.RouteOf(0, net.AddressOf(1)).hops, ==, 1);
}

} // namespace
} // namespace ns3::jitroute::test
