// SPDX-License-Identifier: MIT

// Link reports from ns-3's 802.15.4 MAC, and the duplicate filter that this MAC lacks.

#include "devices.h"

#ifdef JITROUTE_WITHOUT_LR_WPAN

ns3::Ptr<ns3::jitroute::LinkFeedback>
ns3::jitroute::MakeLrWpanFeedback(Ptr<NetDevice>)
{
    return nullptr;
}

#else

#include "host.h"
#include "serial-tag.h"
#include "trace-connections.h"

#include "ns3/boolean.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/lr-wpan-mac-header.h"
#include "ns3/lr-wpan-mac-trailer.h"
#include "ns3/lr-wpan-mac.h"
#include "ns3/lr-wpan-net-device.h"
#include "ns3/lr-wpan-phy.h"
#include "ns3/node.h"
#include "ns3/sixlowpan-net-device.h"

#include <deque>
#include <utility>

namespace ns3::jitroute
{
namespace
{

using namespace lrwpan;

class LrWpanFeedback : public LinkFeedback
{
  public:
    LrWpanFeedback(const NetDevice& adaptation, LrWpanNetDevice& radio)
        : m_adaptation(adaptation),
          m_radio(radio),
          m_repeats(ffi::new_repeats())
    {
        const Ptr<LrWpanMac> mac = radio.GetMac();
        const auto sink = [this](auto method) { return MakeCallback(method, this); };
        m_connections.Connect(mac, "MacTxEnqueue", sink(&LrWpanFeedback::OnEnqueued));
        m_connections.Connect(mac, "MacTxOk", sink(&LrWpanFeedback::OnSent));
        m_connections.Connect(mac, "MacSentPkt", sink(&LrWpanFeedback::OnAttemptsEnded));
        m_connections.Connect(mac, "MacTxDequeue", sink(&LrWpanFeedback::OnDequeued));
        m_connections.Connect(mac, "MacTxDrop", sink(&LrWpanFeedback::OnDropped));
        m_connections.Connect(mac, "MacRxDrop", sink(&LrWpanFeedback::OnIgnored));
        m_connections.Connect(radio.GetNode()->GetObject<Ipv6L3Protocol>(),
                              "Tx",
                              sink(&LrWpanFeedback::OnIpSend));
        mac->SetMcpsDataConfirmCallback(sink(&LrWpanFeedback::OnConfirmed));
        mac->SetMcpsDataIndicationCallback(sink(&LrWpanFeedback::OnReceived));
        // The router's first request needs to know that qualities will come.
        NoteQuality(1);
    }

    // 6LoWPAN saves about as many bytes as the frame adds.
    Time GetAirtime(uint32_t size) override
    {
        return Seconds(8 * size / m_radio.GetPhy()->GetDataOrSymbolRate(true));
    }

  private:
    void DoDispose() override
    {
        m_connections.Clear();
        LinkFeedback::DoDispose();
    }

    static bool IsUnicast(Mac16Address address)
    {
        return !address.IsBroadcast() && !address.IsMulticast();
    }

    /// The header of a data frame for one neighbour.
    static std::optional<LrWpanMacHeader> ReadUnicast(const Packet& frame)
    {
        LrWpanMacHeader header;
        frame.PeekHeader(header);
        const bool isShort =
            header.GetDstAddrMode() == SHORT_ADDR && header.GetSrcAddrMode() == SHORT_ADDR;
        const bool isUnicast = header.IsData() && isShort && IsUnicast(header.GetShortDstAddr());
        return isUnicast ? std::optional(header) : std::nullopt;
    }

    /// The device shows IP a 48-bit address, which ends in the short one.
    Address LinkAddressOf(Mac16Address station) const
    {
        uint8_t bytes[Address::MAX_SIZE] = {};
        m_radio.GetAddress().CopyTo(bytes);
        station.CopyTo(bytes + 4);
        Mac48Address address;
        address.CopyFrom(bytes);
        return address;
    }

    /// Gives a frame the serial number of its packet, which is the latest with its uid.
    void OnEnqueued(Ptr<const Packet> frame)
    {
        const auto isIt = [&](const auto& packet) { return packet->GetUid() == frame->GetUid(); };
        const auto packet = std::find_if(m_packets.rbegin(), m_packets.rend(), isIt);
        if (SerialTag serial; packet != m_packets.rend() && !frame->PeekPacketTag(serial))
        {
            frame->AddPacketTag(SerialTag::Of(**packet));
        }
    }

    std::deque<Ptr<const Packet>>::iterator FindPacketOf(Ptr<const Packet> frame)
    {
        // A frame that finds the queue full is dropped without having been enqueued.
        OnEnqueued(frame);
        const uint64_t number = SerialTag::Of(*frame).number;
        const auto isIt = [number](const auto& packet) {
            return SerialTag::Of(*packet).number == number;
        };
        return std::find_if(m_packets.begin(), m_packets.end(), isIt);
    }

    void OnIpSend(Ptr<const Packet> packet, Ptr<Ipv6> ip, uint32_t interface)
    {
        if (PeekPointer(ip->GetNetDevice(interface)) == &m_adaptation)
        {
            m_packets.push_back(packet);
        }
    }

    // The queue keeps its order, so all earlier packets are done. This one may have more fragments.
    void OnDequeued(Ptr<const Packet> frame)
    {
        if (const auto packet = FindPacketOf(frame); packet != m_packets.end())
        {
            m_packets.erase(m_packets.begin(), packet);
        }
    }

    void OnSent(Ptr<const Packet> frame)
    {
        if (const auto header = ReadUnicast(*frame); header && header->IsAckReq())
        {
            Report(LinkEvent::Acknowledged, LinkAddressOf(header->GetShortDstAddr()));
        }
    }

    void OnAttemptsEnded(Ptr<const Packet> frame, uint8_t attempts, uint8_t)
    {
        const auto header = ReadUnicast(*frame);
        for (uint8_t repeat = 1; header && repeat < attempts; ++repeat)
        {
            Report(LinkEvent::AttemptFailed, LinkAddressOf(header->GetShortDstAddr()));
        }
    }

    /// Whether a frame is undamaged, and carries 6LoWPAN.
    static bool IsSoundIpv6(const Packet& frame, const LrWpanMacHeader& header)
    {
        // A payload that begins with less is of another protocol (RFC 4944, section 5.1).
        constexpr uint8_t LEAST_DISPATCH = 0x40;
        const Ptr<Packet> rest = frame.Copy();
        LrWpanMacTrailer trailer;
        rest->RemoveTrailer(trailer);
        trailer.EnableFcs(Node::ChecksumEnabled());
        const bool isSound = trailer.CheckFcs(rest);
        rest->RemoveAtStart(header.GetSerializedSize());
        uint8_t dispatch = 0;
        rest->CopyData(&dispatch, 1);
        return isSound && dispatch >= LEAST_DISPATCH;
    }

    /// A short address names a station only within its PAN.
    bool IsOurPan(uint16_t pan) const
    {
        return pan == m_radio.GetMac()->GetPanId();
    }

    void OnIgnored(Ptr<const Packet> frame)
    {
        const auto header = ReadUnicast(*frame);
        if (header && IsOurPan(header->GetSrcPanId()) && IsSoundIpv6(*frame, *header))
        {
            Report(LinkEvent::Overheard, LinkAddressOf(header->GetShortSrcAddr()), nullptr, IPV6);
        }
    }

    // The trace names the frame and the confirmation gives the reason. Either may come first.
    void OnDropped(Ptr<const Packet> frame)
    {
        ForgetEarlierLoss();
        m_dropped = frame;
        ReportLoss();
    }

    void OnConfirmed(McpsDataConfirmParams outcome)
    {
        if (!compat::IsSuccess(outcome.m_status))
        {
            ForgetEarlierLoss();
            m_loss = compat::IsNoAck(outcome.m_status) ? LinkEvent::Failed : LinkEvent::Congested;
            ReportLoss();
        }
    }

    void ForgetEarlierLoss()
    {
        if (std::exchange(m_lossTime, Simulator::Now()) != Simulator::Now())
        {
            m_dropped = nullptr;
            m_loss.reset();
        }
    }

    void ReportLoss()
    {
        if (!m_dropped || !m_loss)
        {
            return;
        }
        const Ptr<const Packet> frame = std::exchange(m_dropped, nullptr);
        const LinkEvent event = *std::exchange(m_loss, std::nullopt);
        const auto header = ReadUnicast(*frame);
        if (!header)
        {
            return;
        }
        // A packet is lost once, however many of its fragments are.
        Ptr<const Packet> lost;
        if (const auto packet = FindPacketOf(frame); packet != m_packets.end())
        {
            lost = *packet;
            m_packets.erase(packet);
        }
        const Address neighbor = LinkAddressOf(header->GetShortDstAddr());
        if (event == LinkEvent::Failed)
        {
            Report(LinkEvent::AttemptFailed, neighbor);
        }
        Report(event, neighbor, lost, IPV6);
    }

    bool HasComeBefore(const McpsDataIndicationParams& frame,
                       const Packet& payload,
                       const SerialTag& serial)
    {
        const ffi::Link sender = ToRust(Address(frame.m_srcAddr));
        std::vector<uint8_t> bytes(payload.GetSize());
        payload.CopyData(bytes.data(), bytes.size());
        const uint64_t now = NowNanos();
        return m_repeats->is_repeat(now, sender, frame.m_dsn) ||
               m_repeats->is_resent_copy(now,
                                         sender,
                                         serial.number,
                                         AsSlice(bytes),
                                         serial.isResent);
    }

    void OnReceived(McpsDataIndicationParams frame, Ptr<Packet> payload)
    {
        const bool isAcknowledged = frame.m_srcAddrMode == SHORT_ADDR &&
                                    frame.m_dstAddrMode == SHORT_ADDR && IsUnicast(frame.m_dstAddr);
        SerialTag serial;
        payload->RemovePacketTag(serial);
        if (isAcknowledged && IsOurPan(frame.m_srcPanId) && HasComeBefore(frame, *payload, serial))
        {
            return;
        }
        NoteQuality(std::max<uint8_t>(frame.m_mpduLinkQuality, 1) / 255.0);
        m_radio.McpsDataIndication(frame, payload);
    }

    const NetDevice& m_adaptation;
    LrWpanNetDevice& m_radio;
    rust::Box<ffi::Repeats> m_repeats;
    /// The IPv6 packets whose frames are in the MAC's queue.
    std::deque<Ptr<const Packet>> m_packets;
    Ptr<const Packet> m_dropped;
    std::optional<LinkEvent> m_loss;
    Time m_lossTime;
    TraceConnections m_connections;
};

} // namespace

Ptr<LinkFeedback>
MakeLrWpanFeedback(Ptr<NetDevice> device)
{
    const auto adaptation = DynamicCast<SixLowPanNetDevice>(device);
    const auto radio =
        adaptation ? DynamicCast<LrWpanNetDevice>(adaptation->GetNetDevice()) : nullptr;
    if (BooleanValue floods;
        adaptation && adaptation->GetAttributeFailSafe("UseMeshUnder", floods) && floods.Get())
    {
        Warn("6LoWPAN's mesh-under floods every packet beneath LOADng, which loses many of them; "
             "set ns3::SixLowPanNetDevice::UseMeshUnder to false");
    }
    if (!radio)
    {
        return nullptr;
    }
    // Releases differ in which of these stands for none.
    const Mac16Address own = radio->GetMac()->GetShortAddress();
    if (own == Mac16Address("00:00") || own == Mac16Address("ff:fe") || own.IsBroadcast())
    {
        Warn("an 802.15.4 radio has no short address, without which 6LoWPAN fails or aborts; "
             "call SetShortAddress on its MAC before you assign IPv6 addresses");
    }
    return CreateObject<LrWpanFeedback>(*adaptation, *radio);
}

} // namespace ns3::jitroute

#endif
