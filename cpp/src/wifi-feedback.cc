// SPDX-License-Identifier: MIT

#include "wifi-feedback.h"

#include "devices.h"
#include "wifi-meter.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/llc-snap-header.h"
#include "ns3/object-ptr-container.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac-trailer.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

#include <utility>

namespace ns3::jitroute
{
namespace
{

/// The MACs or PHYs of a WAVE device, which has several. Empty for any other.
template <typename Part>
std::vector<Ptr<Part>>
FindWaveParts(const NetDevice& device, const std::string& attribute)
{
    ObjectPtrContainerValue found;
    std::vector<Ptr<Part>> parts;
    if (device.GetAttributeFailSafe(attribute, found))
    {
        for (auto part = found.Begin(); part != found.End(); ++part)
        {
            parts.push_back(DynamicCast<Part>(part->second));
        }
    }
    return parts;
}

/// An A-MPDU starts with four bytes whose last is a signature. In a plain frame's header, that
/// value would be a duration of 20 ms, which no HT frame has.
Ptr<const Packet>
SkipDelimiter(Ptr<const Packet> frame)
{
    constexpr uint8_t SIGNATURE = 0x4e;
    uint8_t delimiter[4] = {};
    frame->CopyData(delimiter, sizeof delimiter);
    if (delimiter[3] != SIGNATURE)
    {
        return frame;
    }
    return frame->CreateFragment(sizeof delimiter, frame->GetSize() - sizeof delimiter);
}

/// The protocol number of a data frame's packet, or of its first.
uint16_t
ReadProtocol(const Packet& frame, const WifiMacHeader& header)
{
    constexpr uint32_t SUBFRAME_HEADER = 14;
    const bool isAggregate = header.IsQosData() && header.IsQosAmsdu();
    const uint32_t end =
        header.GetSize() + (isAggregate ? SUBFRAME_HEADER : 0) + LLC_SNAP_HEADER_LENGTH;
    uint8_t bytes[64] = {};
    frame.CopyData(bytes, end);
    return bytes[end - 2] << 8 | bytes[end - 1];
}

} // namespace

WifiFeedback::WifiFeedback(WifiNetDevice& device)
    : m_device(device),
      m_hasBlockAck(PeekPointer(device.GetHtConfiguration()) != nullptr),
      m_attempts(ffi::new_attempts())
{
    auto macs = FindWaveParts<WifiMac>(device, "MacEntities");
    auto phys = FindWaveParts<WifiPhy>(device, "PhyEntities");
    m_hasOneMac = macs.empty() && device.GetMac();
    if (m_hasOneMac)
    {
        macs.push_back(device.GetMac());
        phys.push_back(device.GetPhy());
    }
    for (const Ptr<WifiMac>& mac : macs)
    {
        Watch(mac);
    }
    for (const Ptr<WifiPhy>& phy : phys)
    {
        m_connections.Connect(phy->GetState(),
                              "RxOk",
                              MakeCallback(&WifiFeedback::OnDecoded, this));
        m_connections.Connect(phy, "PhyTxBegin", MakeCallback(&WifiFeedback::OnSending, this));
    }
    if (!macs.empty() && !phys.empty())
    {
        m_mac = macs.front();
        m_phy = phys.front();
    }
}

WifiFeedback::~WifiFeedback() = default;

void
WifiFeedback::DoDispose()
{
    m_meter.reset();
    m_mac = nullptr;
    m_phy = nullptr;
    m_txop = nullptr;
    m_connections.Clear();
    LinkFeedback::DoDispose();
}

void
WifiFeedback::Watch(Ptr<WifiMac> mac)
{
    const auto sink = [this](auto method) { return MakeCallback(method, this); };
    const Ptr<WifiRemoteStationManager> stations = mac->GetWifiRemoteStationManager();
    m_connections.Connect(mac, "AckedMpdu", sink(&WifiFeedback::OnAcked));
    m_connections.Connect(mac, "DroppedMpdu", sink(&WifiFeedback::OnDropped));
    m_connections.Connect(stations, "MacTxDataFailed", sink(&WifiFeedback::OnDataFailed));
    m_connections.Connect(stations, "MacTxRtsFailed", sink(&WifiFeedback::OnRtsFailed));
    // The MAC of 802.11p leaves these two callbacks unset, so its traces miss what they would tell.
    if (IsOfClass(*mac, "OcbWifiMac"))
    {
        const auto exchange = DynamicCast<compat::ExchangingMac>(mac)->GetFrameExchangeManager();
        // A WAVE device gets its address later than this part does, and would take no unicast.
        exchange->SetAddress(mac->GetAddress());
        exchange->SetAckedMpduCallback(sink(&WifiFeedback::OnAcked));
        exchange->SetDroppedMpduCallback(sink(&WifiFeedback::OnDropped));
    }
}

Time
WifiFeedback::GetAirtime(uint32_t size)
{
    if (!m_phy)
    {
        return {};
    }
    WifiMacHeader header;
    header.SetType(WIFI_MAC_DATA);
    header.SetAddr1(Mac48Address::GetBroadcast());
    const WifiTxVector vector = compat::GetDataTxVector(*m_mac->GetWifiRemoteStationManager(),
                                                        header,
                                                        m_phy->GetChannelWidth());
    const uint32_t bytes = size + LLC_SNAP_HEADER_LENGTH + header.GetSize() + WIFI_MAC_FCS_LENGTH;
    return WifiPhy::CalculateTxDuration(bytes, vector, m_phy->GetPhyBand());
}

uint32_t
WifiFeedback::GetBacklog()
{
    if (!m_txop && m_mac)
    {
        m_txop = FindDataTxop(*m_mac);
    }
    // Before ns-3.37 the queue's own count removes old frames, and we may be called from such a
    // removal.
    return m_txop ? m_txop->GetWifiMacQueue()->QueueBase::GetNPackets() : 0;
}

// A WAVE device has no one MAC whose delay could stand for it.
bool
WifiFeedback::StartMeasuring()
{
    m_meter = m_hasOneMac ? std::make_unique<WifiMeter>(&m_device) : nullptr;
    return m_meter != nullptr;
}

MacSample
WifiFeedback::TakeSample()
{
    return m_meter->TakeSample();
}

DcfTimings
WifiFeedback::GetTimings(uint32_t size)
{
    return m_meter->GetTimings(size);
}

void
WifiFeedback::OnAcked(Ptr<const compat::Mpdu> mpdu)
{
    const Address neighbor = mpdu->GetHeader().GetAddr1();
    m_attempts->answered(ToRust(neighbor));
    Report(LinkEvent::Acknowledged, neighbor);
    if (m_meter)
    {
        m_meter->OnAcked(mpdu);
    }
}

void
WifiFeedback::OnDataFailed(Mac48Address neighbor)
{
    m_attempts->data_failed(NowNanos(), ToRust(Address(neighbor)), m_hasBlockAck);
    m_unanswered = neighbor;
    Report(LinkEvent::AttemptFailed, neighbor);
}

void
WifiFeedback::OnSending(Ptr<const Packet>, double)
{
    m_unanswered.reset();
}

void
WifiFeedback::OnRtsFailed(Mac48Address neighbor)
{
    Report(LinkEvent::AttemptFailed, neighbor);
    if (m_attempts->rts_failed(NowNanos(), ToRust(Address(neighbor))))
    {
        Report(LinkEvent::Failed, neighbor);
    }
}

void
WifiFeedback::OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
{
    if (m_meter)
    {
        m_meter->OnDropped(reason, mpdu);
    }
    const WifiMacHeader& header = mpdu->GetHeader();
    const ffi::Loss loss = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? ffi::Loss::RetryLimit
                           : reason == WIFI_MAC_DROP_EXPIRED_LIFETIME  ? ffi::Loss::Expired
                                                                       : ffi::Loss::Other;
    const bool isBroken = m_attempts->dropped(NowNanos(), ToRust(Address(header.GetAddr1())), loss);
    LinkEvent event = isBroken ? LinkEvent::Failed : LinkEvent::Congested;
    if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const auto& subframe : compat::Subframes(*mpdu))
        {
            ReportLoss(event, header.GetAddr1(), subframe.first);
            event = isBroken ? LinkEvent::FailedAlong : event;
        }
        return;
    }
    // Only the first fragment of a frame holds the packet's headers.
    const bool hasHeaders = header.IsData() && header.GetFragmentNumber() == 0;
    ReportLoss(event, header.GetAddr1(), hasHeaders ? mpdu->GetPacket() : nullptr);
}

void
WifiFeedback::ReportLoss(LinkEvent event, Mac48Address neighbor, Ptr<const Packet> msdu)
{
    LlcSnapHeader llc;
    if (!msdu || msdu->GetSize() < llc.GetSerializedSize())
    {
        return Report(event, neighbor);
    }
    const Ptr<Packet> packet = msdu->Copy();
    packet->RemoveHeader(llc);
    Report(event, neighbor, packet, llc.GetType());
}

void
WifiFeedback::OnDecoded(Ptr<const Packet> frame, double, WifiMode mode, WifiPreamble)
{
    if (mode.GetModulationClass() >= WIFI_MOD_CLASS_HT)
    {
        frame = SkipDelimiter(frame);
    }
    WifiMacHeader header;
    frame->PeekHeader(header);
    if (m_hasBlockAck)
    {
        m_lateAgreements.OnDecoded(*m_device.GetMac(), header, *frame);
    }
    if (m_unanswered && header.IsAck() && header.GetAddr1() == m_mac->GetAddress())
    {
        Report(LinkEvent::AcknowledgedLate, *std::exchange(m_unanswered, std::nullopt));
    }
    if (header.HasData() && !header.GetAddr1().IsGroup())
    {
        m_overheard = header.GetFragmentNumber() == 0 ? ReadProtocol(*frame, header) : m_overheard;
        Report(LinkEvent::Overheard, header.GetAddr2(), nullptr, m_overheard);
    }
}

} // namespace ns3::jitroute
