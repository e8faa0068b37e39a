// SPDX-License-Identifier: MIT

// ns-3's 802.15.4 radio at 2.4 GHz, under 6LoWPAN.

#include "network.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/jitroute-compat.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/sixlowpan-helper.h"

#include <cmath>

namespace ns3::jitroute::driver
{
namespace
{

using namespace lrwpan;

/// From the radio's 0 dBm down to its sensitivity, at which 1% of frames of 20 bytes are lost.
constexpr double LINK_BUDGET_DB = 106.58;
constexpr double PATH_LOSS_EXPONENT = 3;
constexpr uint16_t PAN = 1;
constexpr uint32_t EVERYONE = UINT32_MAX;

/// Tells the session of one radio's frames. Node n has the short address n + 1.
struct FrameReporter : SimpleRefCount<FrameReporter>
{
    FrameReporter(Session& target, uint32_t id)
        : session(target),
          node(id)
    {
    }

    static uint32_t NodeAt(Mac16Address address)
    {
        uint8_t bytes[2];
        address.CopyTo(bytes);
        return address.IsBroadcast() || address.IsMulticast() ? EVERYONE
                                                              : (bytes[0] << 8 | bytes[1]) - 1;
    }

    void OnStart(Ptr<const Packet> frame)
    {
        LrWpanMacHeader header;
        frame->PeekHeader(header);
        // An acknowledgement names nobody.
        const uint32_t to =
            header.IsAcknowledgment() ? latestSender : NodeAt(header.GetShortDstAddr());
        session.frame_started(node, to, Nanos(), frame->GetUid());
    }

    void OnEnd(Ptr<const Packet>)
    {
        session.frame_ended(node, Nanos());
    }

    void OnDecoded(Ptr<const Packet> frame)
    {
        LrWpanMacHeader header;
        frame->PeekHeader(header);
        latestSender = header.IsData() ? NodeAt(header.GetShortSrcAddr()) : latestSender;
        session.frame_decoded(node, frame->GetUid());
    }

    Session& session;
    uint32_t node;
    uint32_t latestSender = EVERYONE;
};

Ptr<SpectrumChannel>
MakeChannel(const Plan& plan, const Session& session)
{
    const auto decibelsOver = [](double ratio) {
        return 10 * PATH_LOSS_EXPONENT * std::log10(ratio);
    };
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    const double nearField = plan.range / 1000;
    loss->SetPathLossExponent(PATH_LOSS_EXPONENT);
    loss->SetReference(nearField, LINK_BUDGET_DB - decibelsOver(plan.range / nearField));
    AddPowerSwitch(plan, session, *loss);
    const auto channel = CreateObject<SingleModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetAttribute(
        "MaxLossDb",
        DoubleValue(LINK_BUDGET_DB + decibelsOver(plan.sense_range / plan.range)));
    return channel;
}

void
Keep(std::shared_ptr<LrWpanHelper>)
{
}

} // namespace

NetDeviceContainer
InstallLrWpan(const Plan& plan, Session& session, NodeContainer nodes, TraceConnections& traces)
{
    InstallMovement(plan, nodes);
    // Wireshark reads no further into a frame with a wrong checksum.
    Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
    // The helper disposes of the channel when it goes.
    const auto helper = std::make_shared<LrWpanHelper>();
    Simulator::ScheduleDestroy(&Keep, helper);
    helper->SetChannel(MakeChannel(plan, session));
    const NetDeviceContainer radios = helper->Install(nodes);
    const int64_t streams = helper->AssignStreams(radios, RADIO_STREAMS);
    for (uint32_t node = 0; node < plan.nodes; ++node)
    {
        const auto radio = DynamicCast<LrWpanNetDevice>(radios.Get(node));
        uint8_t bytes[16];
        Address6Of(node).GetBytes(bytes);
        Mac16Address address;
        address.CopyFrom(bytes + 14);
        radio->GetMac()->SetPanId(PAN);
        radio->GetMac()->SetShortAddress(address);
        radio->GetPhy()->SetMobility(nodes.Get(node)->GetObject<MobilityModel>());

        const auto reporter = Create<FrameReporter>(session, node);
        traces.Connect(radio->GetPhy(),
                       "PhyTxBegin",
                       MakeCallback(&FrameReporter::OnStart, reporter));
        traces.Connect(radio->GetPhy(), "PhyTxEnd", MakeCallback(&FrameReporter::OnEnd, reporter));
        traces.Connect(radio->GetMac(),
                       "PromiscSniffer",
                       MakeCallback(&FrameReporter::OnDecoded, reporter));
        if (!plan.pcap_folder.empty())
        {
            helper->EnablePcap(CaptureFile(plan, node), radio, true, true);
        }
    }
    SixLowPanHelper sixlowpan;
    const NetDeviceContainer devices = sixlowpan.Install(radios);
    sixlowpan.AssignStreams(devices, RADIO_STREAMS + streams);
    sixlowpan.AddContext(devices, 0, Ipv6Prefix("fd00::", 64), NanoSeconds(plan.end) + Seconds(1));
    return devices;
}

} // namespace ns3::jitroute::driver
