// SPDX-License-Identifier: MIT

#include "wifi-meter.h"

#include "measurements.h"

#include "ns3/boolean.h"
#include "ns3/llc-snap-header.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/wifi-acknowledgment.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-protection.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-parameters.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3::jitroute
{
namespace
{

/// A station that does not exist. The device's own address will not do: ns-3 asserts against it.
constexpr const char* NOBODY = "fe:ff:ff:ff:ff:ff";

} // namespace

Ptr<Txop>
FindDataTxop(const WifiMac& mac)
{
    BooleanValue qos;
    mac.GetAttribute("QosSupported", qos);
    PointerValue txop;
    mac.GetAttribute(qos.Get() ? "BE_Txop" : "Txop", txop);
    return txop.Get<Txop>();
}

WifiMeter::WifiMeter(Ptr<WifiNetDevice> device)
    : m_device(device),
      m_txop(FindDataTxop(*device->GetMac())),
      m_peer(NOBODY)
{
    m_meter->spell(0, NowNanos(), false);
    Ptr<WifiPhyStateHelper> phy = device->GetPhy()->GetState();
    Ptr<WifiMacQueue> queue = m_txop->GetWifiMacQueue();
    m_connections.Connect(queue, "Enqueue", MakeCallback(&WifiMeter::OnEnqueued, this));
    m_connections.Connect(queue, "PacketsInQueue", MakeCallback(&WifiMeter::OnQueueChange, this));
    m_connections.Connect(phy, "State", MakeCallback(&WifiMeter::OnPhyState, this));
    m_connections.Connect(device->GetPhy(),
                          "MonitorSnifferRx",
                          MakeCallback(&WifiMeter::OnDecoded, this));
}

MacSample
WifiMeter::TakeSample()
{
    // The PHY reports a busy spell only once it ends, and on a jammed channel it never does.
    if (!m_device->GetPhy()->IsStateIdle())
    {
        m_meter->spell(0, NowNanos(), true);
    }
    return FromRust(m_meter->take(NowNanos(), m_txop->GetWifiMacQueue()->GetNPackets()));
}

DcfTimings
WifiMeter::GetTimings(uint32_t size)
{
    if (Simulator::Now() >= m_timingsExpire)
    {
        m_timings = ReadTimings(size);
        m_timingsExpire = Simulator::Now() + Seconds(1);
    }
    return m_timings;
}

DcfTimings
WifiMeter::ReadTimings(uint32_t size) const
{
    Ptr<WifiPhy> phy = m_device->GetPhy();
    WifiRemoteStationManager& manager = *m_device->GetRemoteStationManager();
    const auto airtime = [&phy](uint32_t bytes, const WifiTxVector& vector) {
        return WifiPhy::CalculateTxDuration(bytes, vector, phy->GetPhyBand());
    };
    WifiMacHeader header;
    header.SetType(m_txop->IsQosTxop() ? WIFI_MAC_QOSDATA : WIFI_MAC_DATA);
    header.SetQosTid(0);
    header.SetQosNoAmsdu();
    header.SetDsNotFrom();
    header.SetDsNotTo();
    header.SetAddr1(m_peer);
    const WifiTxVector data = compat::GetDataTxVector(manager, header, phy->GetChannelWidth());

    // Asking about RTS changes what some managers keep on a station, so no real one is named.
    header.SetAddr1(Mac48Address(NOBODY));
    Mpdu frame = Create<compat::Mpdu>(Create<Packet>(size + LLC_SNAP_HEADER_LENGTH), header);

    DcfTimings dcf;
    dcf.slot = phy->GetSlot();
    dcf.sifs = phy->GetSifs();
    dcf.difs = dcf.sifs + dcf.slot * int64_t{m_txop->GetAifsn()};
    dcf.cwMin = m_txop->GetMinCw();
    dcf.cwMax = m_txop->GetMaxCw();
    dcf.answersDespiteCarrier = true;
    dcf.data = airtime(frame->GetSize(), data);
    dcf.ack = airtime(GetAckSize(), manager.GetAckTxVector(m_peer, data));
    WifiTxParameters parameters;
    parameters.m_txVector = data;
    parameters.m_txDuration = dcf.data;
    parameters.AddMpdu(frame);
    if (compat::NeedRts(manager, header, parameters))
    {
        const WifiTxVector rts = compat::GetRtsTxVector(manager, m_peer, phy->GetChannelWidth());
        dcf.rts = airtime(GetRtsSize(), rts);
        dcf.cts = airtime(GetCtsSize(), manager.GetCtsTxVector(m_peer, rts.GetMode()));
    }
    return dcf;
}

std::deque<WifiMeter::Queued>::iterator
WifiMeter::Find(Mpdu mpdu)
{
    const Ptr<const Packet> packet = mpdu->GetPacket();
    return std::find_if(m_queued.begin(), m_queued.end(), [&packet](const Queued& queued) {
        return queued.packet == packet;
    });
}

void
WifiMeter::OnQueueChange(uint32_t before, uint32_t)
{
    m_meter->queued(NowNanos(), before);
}

void
WifiMeter::OnEnqueued(Mpdu mpdu)
{
    // Before ns-3.37 a frame goes back into the queue for each retry.
    if (mpdu->GetHeader().GetAddr1().IsGroup() || Find(mpdu) != m_queued.end())
    {
        return;
    }
    m_meter->arrived();
    m_queued.push_back({mpdu->GetPacket(), Simulator::Now()});
    // Frames that the MAC splits or merges end under another identity.
    if (m_queued.size() > m_txop->GetWifiMacQueue()->GetMaxSize().GetValue() + size_t{1})
    {
        m_queued.pop_front();
    }
}

void
WifiMeter::Finish(Mpdu mpdu, bool served)
{
    const auto queued = Find(mpdu);
    if (queued == m_queued.end())
    {
        return;
    }
    queued->discarded = true;
    if (served)
    {
        m_meter->served(NowNanos(), ToRust(queued->since));
        const auto isDiscarded = [](const Queued& frame) { return frame.discarded; };
        m_queued.erase(std::remove_if(m_queued.begin(), m_queued.end(), isDiscarded),
                       m_queued.end());
    }
}

void
WifiMeter::OnAcked(Mpdu mpdu)
{
    m_peer = mpdu->GetHeader().GetAddr1();
    Finish(mpdu, true);
}

void
WifiMeter::OnDropped(WifiMacDropReason reason, Mpdu mpdu)
{
    Finish(mpdu, reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT);
}

// The subframes of an aggregate are reported together at its end, and count as one frame.
void
WifiMeter::OnDecoded(Ptr<const Packet> frame,
                     uint16_t,
                     WifiTxVector vector,
                     MpduInfo info,
                     SignalNoiseDbm,
                     uint16_t station)
{
    constexpr uint32_t delimiterBytes = 4;
    const uint32_t skipped = info.type == NORMAL_MPDU ? 0 : delimiterBytes;
    // The duration field follows two bytes of frame control. With its top bit set, it is no time.
    uint8_t start[delimiterBytes + 4] = {};
    frame->CopyData(start, sizeof start);
    const uint32_t field = start[skipped + 2] | start[skipped + 3] << 8;
    const Time airtime = WifiPhy::CalculateTxDuration(frame->GetSize(),
                                                      vector,
                                                      m_device->GetPhy()->GetPhyBand(),
                                                      station);
    const Time now = Simulator::Now();
    m_meter->reserve(ToRust(now - airtime), ToRust(now + MicroSeconds(field < 0x8000 ? field : 0)));
}

void
WifiMeter::OnPhyState(Time start, Time duration, WifiPhyState state)
{
    const uint64_t end = ToRust(start + duration);
    if (state == WifiPhyState::TX)
    {
        m_meter->reserve(ToRust(start), end);
    }
    m_meter->spell(ToRust(start), end, state != WifiPhyState::IDLE);
}

} // namespace ns3::jitroute
