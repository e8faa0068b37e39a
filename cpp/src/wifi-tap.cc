// SPDX-License-Identifier: MIT

#include "wifi-tap.h"

#include "port.h"

#include "ns3/ht-configuration.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/llc-snap-header.h"
#include "ns3/udp-header.h"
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

/// The IPv4 packet in an MSDU, unless it is something else or a control packet.
std::optional<DataDrop>
FindData(Ptr<const Packet> msdu)
{
    LlcSnapHeader llc;
    Ipv4Header ip;
    if (msdu->GetSize() < llc.GetSerializedSize() + ip.GetSerializedSize())
    {
        return std::nullopt;
    }
    Ptr<Packet> packet = msdu->Copy();
    packet->RemoveHeader(llc);
    if (llc.GetType() != Ipv4L3Protocol::PROT_NUMBER)
    {
        return std::nullopt;
    }
    packet->RemoveHeader(ip);
    UdpHeader udp;
    if (ip.GetProtocol() == UdpL4Protocol::PROT_NUMBER && ip.GetFragmentOffset() == 0 &&
        packet->GetSize() >= udp.GetSerializedSize() && packet->PeekHeader(udp) &&
        udp.GetDestinationPort() == MANET_PORT)
    {
        return std::nullopt;
    }
    return DataDrop{packet, ip, ""};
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

} // namespace

WifiTap::WifiTap(Ptr<WifiNetDevice> device, Listener listener)
    : m_listener(std::move(listener)),
      m_hasBlockAck(PeekPointer(device->GetHtConfiguration()) != nullptr)
{
    Ptr<WifiMac> mac = device->GetMac();
    m_connections.Connect(mac, "AckedMpdu", MakeCallback(&WifiTap::OnAcked, this));
    m_connections.Connect(mac, "DroppedMpdu", MakeCallback(&WifiTap::OnDropped, this));
    Ptr<WifiRemoteStationManager> stations = device->GetRemoteStationManager();
    m_connections.Connect(stations, "MacTxDataFailed", MakeCallback(&WifiTap::OnDataFailed, this));
    m_connections.Connect(stations, "MacTxRtsFailed", MakeCallback(&WifiTap::OnRtsFailed, this));
    m_connections.Connect(device->GetPhy()->GetState(),
                          "RxOk",
                          MakeCallback(&WifiTap::OnDecoded, this));
}

// Old failures say nothing about a neighbour that may have left and come back since.
uint64_t
WifiTap::CountFailures(Mac48Address neighbor) const
{
    const auto found = m_failuresInARow.find(neighbor);
    const bool isRecent = found != m_failuresInARow.end() &&
                          Simulator::Now() - found->second.latest <= Seconds(FAILURE_MEMORY_S);
    return isRecent ? found->second.count : 0;
}

uint64_t
WifiTap::AddFailure(Mac48Address neighbor)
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
WifiTap::OnAcked(Ptr<const compat::Mpdu> mpdu)
{
    m_failuresInARow.erase(mpdu->GetHeader().GetAddr1());
    m_listener(mpdu->GetHeader().GetAddr1(), ffi::LinkEvent::Acknowledged, nullptr);
}

void
WifiTap::OnDataFailed(Mac48Address neighbor)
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
    m_listener(neighbor, ffi::LinkEvent::AttemptFailed, nullptr);
}

// Some releases, 3.37 among them, ignore the retry limit of an RTS. An attempt beyond the limit
// stands for the frame that the MAC should have given up.
void
WifiTap::OnRtsFailed(Mac48Address neighbor)
{
    const uint64_t earlier = AddFailure(neighbor);
    m_listener(neighbor, ffi::LinkEvent::AttemptFailed, nullptr);
    if (earlier > 0 && earlier % USUAL_RETRY_LIMIT == 0)
    {
        m_listener(neighbor, ffi::LinkEvent::Failed, nullptr);
    }
}

// With no retry limit, as there or under block ack, a frame is retried until it expires.
bool
WifiTap::IsLinkFailure(WifiMacDropReason reason, Mac48Address neighbor) const
{
    return reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ||
           (reason == WIFI_MAC_DROP_EXPIRED_LIFETIME &&
            CountFailures(neighbor) >= USUAL_RETRY_LIMIT);
}

void
WifiTap::OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    const ffi::LinkEvent event = IsLinkFailure(reason, header.GetAddr1())
                                     ? ffi::LinkEvent::Failed
                                     : ffi::LinkEvent::Congested;
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        m_failuresInARow.erase(header.GetAddr1());
    }
    const auto report = [&](Ptr<const Packet> msdu) {
        const std::optional<DataDrop> data = msdu ? FindData(msdu) : std::nullopt;
        m_listener(header.GetAddr1(), event, data ? &*data : nullptr);
    };
    if (header.IsQosData() && header.IsQosAmsdu())
    {
        for (const auto& subframe : compat::Subframes(*mpdu))
        {
            report(subframe.first);
        }
        return;
    }
    // Only the first fragment of a frame holds the packet's headers.
    const bool hasHeaders = header.IsData() && header.GetFragmentNumber() == 0;
    report(hasHeaders ? mpdu->GetPacket() : nullptr);
}

void
WifiTap::OnDecoded(Ptr<const Packet> frame, double, WifiMode mode, WifiPreamble)
{
    if (mode.GetModulationClass() >= WIFI_MOD_CLASS_HT)
    {
        frame = SkipDelimiter(frame);
    }
    WifiMacHeader header;
    frame->PeekHeader(header);
    if (header.IsData() && !header.GetAddr1().IsGroup())
    {
        m_listener(header.GetAddr2(), ffi::LinkEvent::Overheard, nullptr);
    }
}

} // namespace ns3::jitroute
