// SPDX-License-Identifier: MIT

#include "ns3/wavelan-net-device.h"

#include "air.h"
#include "attributes.h"
#include "host.h"
#include "measurements.h"

#include "ns3/boolean.h"
#include "ns3/node.h"
#include "ns3/queue-disc.h"
#include "ns3/trace-source-accessor.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/uinteger.h"

namespace ns3
{
namespace
{

/// The largest packet of 802.11.
constexpr uint16_t MAX_MTU = 2304;

} // namespace

using namespace jitroute;

class WavelanNetDevice::Feedback : public LinkFeedback
{
  public:
    Feedback(Ptr<Air> air, uint32_t station)
        : m_air(air),
          m_station(station)
    {
    }

    Time GetAirtime(uint32_t size) override
    {
        return NanoSeconds(m_air->GetMedium().broadcast_airtime(m_station, size));
    }

    uint32_t GetBacklog() override
    {
        return m_air->GetMedium().backlog(m_station);
    }

    void Recall(const Address& neighbor) override
    {
        m_air->Recall(m_station, Mac48Address::ConvertFrom(neighbor));
    }

    bool StartMeasuring() override
    {
        return true;
    }

    MacSample TakeSample() override
    {
        MacSample sample;
        m_air->Tell([&](ffi::Medium& medium, uint64_t now) {
            sample = FromRust(medium.take_sample(now, m_station));
        });
        return sample;
    }

    DcfTimings GetTimings(uint32_t size) override
    {
        return FromRust(m_air->GetMedium().dcf(m_station, size));
    }

  private:
    Ptr<Air> m_air;
    uint32_t m_station;
};

NS_OBJECT_ENSURE_REGISTERED(WavelanNetDevice);

TypeId
WavelanNetDevice::GetTypeId()
{
    using Self = WavelanNetDevice;
    const char* const ofPacket = "ns3::Packet::TracedCallback";
    const char* const ofFrame = "ns3::jitroute::WavelanFrame::TracedCallback";
    static TypeId type = AddSettings(
        TypeId("ns3::WavelanNetDevice")
            .SetParent<NetDevice>()
            .SetGroupName("Jitroute")
            .AddConstructor<Self>()
            .AddAttribute("Mtu",
                          "The largest packet, in bytes.",
                          UintegerValue(MAX_MTU),
                          MakeUintegerAccessor(&Self::SetMtu, &Self::GetMtu),
                          MakeUintegerChecker<uint16_t>(1, MAX_MTU))
            .AddAttribute("ControlBypassesIp",
                          "Hand the multicast control packets of LOADng and SACA straight to them. "
                          "It is much faster and changes no result, but the IP stack's trace "
                          "sources and raw sockets miss those packets. It has no effect on IPv6.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Self::m_bypassesIp),
                          MakeBooleanChecker())
            .AddTraceSource("MacTx",
                            "A packet is handed to the device.",
                            MakeTraceSourceAccessor(&Self::m_macTxTrace),
                            ofPacket)
            .AddTraceSource("MacTxDrop",
                            "A packet is too large, finds no room in the queue, or is given up.",
                            MakeTraceSourceAccessor(&Self::m_macTxDropTrace),
                            ofPacket)
            .AddTraceSource("MacRx",
                            "A packet for this device or for a group is passed up.",
                            MakeTraceSourceAccessor(&Self::m_macRxTrace),
                            ofPacket)
            .AddTraceSource("FrameTx",
                            "A frame of any type goes on the air.",
                            MakeTraceSourceAccessor(&Self::m_frameTxTrace),
                            ofFrame)
            .AddTraceSource("FrameRx",
                            "A frame is decoded, whoever it is for.",
                            MakeTraceSourceAccessor(&Self::m_frameRxTrace),
                            ofFrame)
            .AddTraceSource("FrameDrop",
                            "A frame from within range is lost, or is decoded and refused.",
                            MakeTraceSourceAccessor(&Self::m_frameDropTrace),
                            ofFrame),
        ffi::Table::Wavelan);
    return type;
}

WavelanNetDevice::WavelanNetDevice()
    : m_seedSource(CreateObject<UniformRandomVariable>())
{
}

WavelanNetDevice::~WavelanNetDevice() = default;

// With a NetDeviceQueueInterface, ns-3's address helpers would put a queue disc above every device.
void
WavelanNetDevice::DoInitialize()
{
    const auto control = m_node ? m_node->GetObject<TrafficControlLayer>() : nullptr;
    if (control && control->GetRootQueueDiscOnDevice(this))
    {
        Warn("a WaveLAN device takes every packet at once, as in ns-2, so no backlog forms in its "
             "queue disc unless that limits the rate; remove the disc and set QueueLength, or use "
             "Wi-Fi");
    }
    NetDevice::DoInitialize();
}

// The medium stays, so that reading late gives the totals.
void
WavelanNetDevice::DoDispose()
{
    if (m_air)
    {
        m_air->Remove(m_station);
    }
    m_node = nullptr;
    m_channel = nullptr;
    m_feedback = nullptr;
    m_receive.Nullify();
    m_receivePromiscuously.Nullify();
    NetDevice::DoDispose();
}

void
WavelanNetDevice::Attach(Ptr<WavelanChannel> channel)
{
    if (m_air || !channel)
    {
        throw std::invalid_argument("jitroute: a WaveLAN device joins exactly one channel");
    }
    m_station = channel->m_air->Add(this);
    m_channel = channel;
    m_air = channel->m_air;
    Reseed();
    m_feedback = CreateObject<Feedback>(m_air, m_station);
    AggregateObject(m_feedback);
    m_linkChanges();
}

Air&
WavelanNetDevice::GetAir() const
{
    if (!m_air)
    {
        throw std::logic_error("jitroute: this WaveLAN device has no channel; call Attach first");
    }
    return *m_air;
}

void
WavelanNetDevice::Reseed()
{
    m_air->Tell(
        [&](ffi::Medium& medium, uint64_t) { medium.reseed(m_station, DrawSeed(*m_seedSource)); });
}

int64_t
WavelanNetDevice::AssignStreams(int64_t stream)
{
    m_seedSource->SetStream(stream);
    if (m_air)
    {
        Reseed();
    }
    return 1;
}

void
WavelanNetDevice::ChangeSetting(const std::string& name, const std::string& value)
{
    auto changed = m_settings;
    changed[name] = value;
    if (m_air)
    {
        m_air->Tell([&](ffi::Medium& medium, uint64_t now) {
            Checked([&] { medium.configure(now, m_station, AsSlice(AsAssignments(changed))); });
        });
    }
    m_settings = std::move(changed);
}

void
WavelanNetDevice::SetOnAir(bool isOn)
{
    GetAir().Tell(
        [&](ffi::Medium& medium, uint64_t) { medium.set_on_air(m_station, isOn && IsLinkUp()); });
}

WavelanCounters
WavelanNetDevice::GetCounters() const
{
    const ffi::RadioCounters counters = GetAir().GetMedium().counters(m_station);
    return {counters.frames, counters.collisions, counters.collisions_addressed};
}

bool
WavelanNetDevice::Send(Ptr<Packet> packet, const Address& to, uint16_t protocol)
{
    m_macTxTrace(packet);
    const bool isDisposed = m_air && !m_channel;
    if (packet->GetSize() > m_mtu || isDisposed)
    {
        m_macTxDropTrace(packet);
        return false;
    }
    GetAir().Send(m_station, packet, Mac48Address::ConvertFrom(to), protocol);
    return true;
}

void
WavelanNetDevice::Receive(Ptr<const Packet> sent,
                          uint16_t protocol,
                          Mac48Address from,
                          Mac48Address to)
{
    const PacketType groupType = to.IsBroadcast() ? PACKET_BROADCAST : PACKET_MULTICAST;
    const PacketType type =
        to.IsGroup() ? groupType : (to == m_address ? PACKET_HOST : PACKET_OTHERHOST);
    // Even a const packet takes tags, so a receiver needs its own. Most control packets go unseen.
    Ptr<const Packet> copy;
    const auto own = [&]() -> const Ptr<const Packet>& {
        if (!copy)
        {
            copy = sent->Copy();
        }
        return copy;
    };
    if (type != PACKET_OTHERHOST && !m_receive.IsNull())
    {
        if (!m_macRxTrace.IsEmpty())
        {
            m_macRxTrace(own());
        }
        const Address sender = from;
        if (!(m_bypassesIp && type != PACKET_HOST && m_feedback->Offer(*sent, protocol, sender)))
        {
            m_receive(this, own(), protocol, sender);
        }
    }
    if (!m_receivePromiscuously.IsNull())
    {
        m_receivePromiscuously(this, own(), protocol, from, to, type);
    }
}

void
WavelanNetDevice::Report(LinkEvent event,
                         Mac48Address neighbor,
                         Ptr<const Packet> lost,
                         uint16_t protocol)
{
    if (lost)
    {
        m_macTxDropTrace(lost);
    }
    if (m_feedback && !neighbor.IsGroup())
    {
        m_feedback->Report(event, neighbor, lost, protocol);
    }
}

void
WavelanNetDevice::SetAddress(Address address)
{
    m_address = Mac48Address::ConvertFrom(address);
    if (m_air)
    {
        m_air->ForgetAddresses();
    }
}

bool
WavelanNetDevice::SetMtu(uint16_t mtu)
{
    const bool fits = mtu <= MAX_MTU;
    m_mtu = fits ? mtu : m_mtu;
    return fits;
}

bool
WavelanNetDevice::SendFrom(Ptr<Packet>, const Address&, const Address&, uint16_t)
{
    return false;
}

bool
WavelanNetDevice::SupportsSendFrom() const
{
    return false;
}

void
WavelanNetDevice::SetReceiveCallback(ReceiveCallback callback)
{
    m_receive = callback;
}

void
WavelanNetDevice::SetPromiscReceiveCallback(PromiscReceiveCallback callback)
{
    m_receivePromiscuously = callback;
}

void
WavelanNetDevice::SetIfIndex(uint32_t index)
{
    m_ifIndex = index;
}

uint32_t
WavelanNetDevice::GetIfIndex() const
{
    return m_ifIndex;
}

Ptr<Channel>
WavelanNetDevice::GetChannel() const
{
    return m_channel;
}

Address
WavelanNetDevice::GetAddress() const
{
    return m_address;
}

uint16_t
WavelanNetDevice::GetMtu() const
{
    return m_mtu;
}

bool
WavelanNetDevice::IsLinkUp() const
{
    return PeekPointer(m_channel) != nullptr;
}

void
WavelanNetDevice::AddLinkChangeCallback(Callback<void> callback)
{
    m_linkChanges.ConnectWithoutContext(callback);
}

bool
WavelanNetDevice::IsBroadcast() const
{
    return true;
}

Address
WavelanNetDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

bool
WavelanNetDevice::IsMulticast() const
{
    return true;
}

Address
WavelanNetDevice::GetMulticast(Ipv4Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Address
WavelanNetDevice::GetMulticast(Ipv6Address group) const
{
    return Mac48Address::GetMulticast(group);
}

bool
WavelanNetDevice::IsBridge() const
{
    return false;
}

bool
WavelanNetDevice::IsPointToPoint() const
{
    return false;
}

Ptr<Node>
WavelanNetDevice::GetNode() const
{
    return m_node;
}

void
WavelanNetDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
    m_context = node->GetId();
}

bool
WavelanNetDevice::NeedsArp() const
{
    return true;
}

} // namespace ns3
