// SPDX-License-Identifier: MIT

#include "wifi-feedback.h"

#include "wifi-meter.h"

#include "ns3/ht-configuration.h"
#include "ns3/llc-snap-header.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::jitroute
{
namespace
{

constexpr uint64_t USUAL_RETRY_LIMIT = 7;
constexpr double FAILURE_MEMORY_S = 1;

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

} // namespace

WifiFeedback::WifiFeedback(Ptr<WifiNetDevice> device)
    : m_device(device),
      m_hasBlockAck(PeekPointer(device->GetHtConfiguration()) != nullptr)
{
    Ptr<WifiMac> mac = device->GetMac();
    m_connections.Connect(mac, "AckedMpdu", MakeCallback(&WifiFeedback::OnAcked, this));
    m_connections.Connect(mac, "DroppedMpdu", MakeCallback(&WifiFeedback::OnDropped, this));
    Ptr<WifiRemoteStationManager> stations = device->GetRemoteStationManager();
    m_connections.Connect(stations,
                          "MacTxDataFailed",
                          MakeCallback(&WifiFeedback::OnDataFailed, this));
    m_connections.Connect(stations,
                          "MacTxRtsFailed",
                          MakeCallback(&WifiFeedback::OnRtsFailed, this));
    m_connections.Connect(device->GetPhy()->GetState(),
                          "RxOk",
                          MakeCallback(&WifiFeedback::OnDecoded, this));
}

WifiFeedback::~WifiFeedback() = default;

bool
WifiFeedback::StartMeasuring()
{
    m_meter = std::make_unique<WifiMeter>(m_device);
    return true;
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

// Old failures say nothing about a neighbour that may have left and come back since.
uint64_t
WifiFeedback::CountFailures(Mac48Address neighbor) const
{
    const auto found = m_failuresInARow.find(neighbor);
    const bool isRecent = found != m_failuresInARow.end() &&
                          Simulator::Now() - found->second.latest <= Seconds(FAILURE_MEMORY_S);
    return isRecent ? found->second.count : 0;
}

uint64_t
WifiFeedback::AddFailure(Mac48Address neighbor)
{
    const uint64_t earlier = CountFailures(neighbor);
    for (auto at = m_failuresInARow.begin(); at != m_failuresInARow.end();)
    {
        at = CountFailures(at->first) == 0 ? m_failuresInARow.erase(at) : std::next(at);
    }
    m_failuresInARow[neighbor] = {earlier + 1, Simulator::Now()};
    return earlier;
}

void
WifiFeedback::OnAcked(Ptr<const compat::Mpdu> mpdu)
{
    m_failuresInARow.erase(mpdu->GetHeader().GetAddr1());
    Report(LinkEvent::Acknowledged, mpdu->GetHeader().GetAddr1());
}

void
WifiFeedback::OnDataFailed(Mac48Address neighbor)
{
    if (m_hasBlockAck)
    {
        AddFailure(neighbor);
    }
    else
    {
        // If an RTS went before this frame, it was answered.
        m_failuresInARow.erase(neighbor);
    }
    Report(LinkEvent::AttemptFailed, neighbor);
}

// Some releases, 3.37 among them, ignore the retry limit of an RTS. An attempt beyond the limit
// stands for the frame that the MAC should have given up.
void
WifiFeedback::OnRtsFailed(Mac48Address neighbor)
{
    const uint64_t earlier = AddFailure(neighbor);
    Report(LinkEvent::AttemptFailed, neighbor);
    if (earlier > 0 && earlier % USUAL_RETRY_LIMIT == 0)
    {
        Report(LinkEvent::Failed, neighbor);
    }
}

// With no retry limit, as there or under block ack, a frame is retried until it expires.
bool
WifiFeedback::IsLinkFailure(WifiMacDropReason reason, Mac48Address neighbor) const
{
    return reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ||
           (reason == WIFI_MAC_DROP_EXPIRED_LIFETIME &&
            CountFailures(neighbor) >= USUAL_RETRY_LIMIT);
}

void
WifiFeedback::OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    const LinkEvent event =
        IsLinkFailure(reason, header.GetAddr1()) ? LinkEvent::Failed : LinkEvent::Congested;
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        m_failuresInARow.erase(header.GetAddr1());
    }
    if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const auto& subframe : compat::Subframes(*mpdu))
        {
            ReportLoss(event, header.GetAddr1(), subframe.first);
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
    if (header.IsData() && !header.GetAddr1().IsGroup())
    {
        Report(LinkEvent::Overheard, header.GetAddr2());
    }
}

} // namespace ns3::jitroute
