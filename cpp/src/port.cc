// SPDX-License-Identifier: MIT

#include "port.h"

#include "devices.h"
#include "routing-packets.h"

#include "ns3/node.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3::jitroute
{
namespace
{

/// The payload of a control packet. As a header, it shows its messages in ASCII traces and NetAnim.
class Messages : public Header
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("ns3::jitroute::Messages")
                                 .SetParent<Header>()
                                 .SetGroupName("Jitroute")
                                 .AddConstructor<Messages>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return bytes.size();
    }

    void Serialize(Buffer::Iterator start) const override
    {
        start.Write(bytes.data(), bytes.size());
    }

    uint32_t Deserialize(Buffer::Iterator start) override
    {
        Buffer::Iterator end = start;
        end.Next(start.GetRemainingSize());
        return Deserialize(start, end);
    }

    uint32_t Deserialize(Buffer::Iterator start, Buffer::Iterator end) override
    {
        bytes.resize(end.GetDistanceFrom(start));
        start.Read(bytes.data(), bytes.size());
        return bytes.size();
    }

    void Print(std::ostream& out) const override
    {
        out << std::string(ffi::describe_packet(AsSlice(bytes)));
    }

    std::vector<uint8_t> bytes;
};

NS_OBJECT_ENSURE_REGISTERED(Messages);

} // namespace

template <typename Version>
Port<Version>::Port(Ptr<typename Version::Ip> ip, uint32_t index, const ffi::Router& router)
    : device(ip->GetNetDevice(index)),
      feedback(FeedbackOf(device)),
      m_ip(ip),
      m_index(index),
      m_router(router),
      m_socket(device->GetNode()->GetObject<UdpL4Protocol>()->CreateSocket()),
      m_needsBroadcastFrames(NeedsBroadcastFrames(device))
{
    m_socket->BindToNetDevice(device);
    if (m_socket->Bind(typename S::SocketAddress(IpAddress::GetAny(), MANET_PORT)) != 0)
    {
        throw std::invalid_argument("jitroute: UDP port 269 is taken on node " +
                                    std::to_string(device->GetNode()->GetId()) + ", interface " +
                                    std::to_string(index) +
                                    "; run one MANET protocol on an interface, or exclude it");
    }
    S::Join(*m_ip, m_index, true);
}

template <typename Version>
Port<Version>::~Port()
{
    S::Join(*m_ip, m_index, false);
    m_socket->Close();
}

template <typename Version>
Ptr<Packet>
Port<Version>::Receive(IpAddress& sender)
{
    Address from;
    while (const Ptr<Packet> packet = m_socket->RecvFrom(from))
    {
        if (const std::optional<IpAddress> found = S::SenderOf(from))
        {
            sender = *found;
            return packet;
        }
    }
    return nullptr;
}

template <typename Version>
void
Port<Version>::Send(rust::Slice<const uint8_t> bytes, IpAddress to)
{
    Messages messages;
    messages.bytes.assign(bytes.data(), bytes.data() + bytes.size());
    const Ptr<Packet> packet = Create<Packet>();
    packet->AddHeader(messages);
    UdpHeader udp;
    udp.SetSourcePort(MANET_PORT);
    udp.SetDestinationPort(MANET_PORT);
    if (Node::ChecksumEnabled())
    {
        udp.EnableChecksums();
        udp.InitializeChecksum(address, to, UdpL4Protocol::PROT_NUMBER);
    }
    packet->AddHeader(udp);
    typename S::Header header = S::MakeOneHopHeader(packet->GetSize(), m_packetsSent++);
    header.SetSource(address);
    header.SetDestination(to);
    const IpAddress hop =
        m_needsBroadcastFrames && S::IsGroup(to) ? S::BroadcastHop(*m_ip, m_index) : to;
    // Sent through UDP, each unicast would become a flow in FlowMonitor and skew its totals.
    S::Send(*m_ip, MakeRoute(address, to, hop), packet, header);
}

template <typename Version>
typename Stack<Version>::Route
Port<Version>::MakeRoute(IpAddress source, IpAddress destination, IpAddress nextHop)
{
    if (ffi::Link link; m_router.find_link({m_index, S::ToRust(nextHop)}, link))
    {
        S::Resolve(*m_ip, m_index, nextHop, FromRust(link));
    }
    return jitroute::MakeRoute<Version>(device, source, destination, nextHop);
}

template class Port<Version4>;
template class Port<Version6>;

} // namespace ns3::jitroute
