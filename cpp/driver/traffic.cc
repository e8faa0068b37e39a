// SPDX-License-Identifier: MIT

// The applications. They measure data by one rule for every protocol, as FlowMonitor cannot.

#include "network.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/loadng-routing-protocol.h"
#include "ns3/node-list.h"
#include "ns3/sixlowpan-net-device.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>
#include <memory>

namespace ns3::jitroute::driver
{
namespace
{

constexpr uint16_t DATA_PORT = 9;
constexpr uint16_t FIRST_TRANSFER_PORT = 1024;

/// Sticks to a datagram's bytes at no cost on the air: one from the application, one for each hop.
class Stamp : public Tag
{
  public:
    static constexpr uint32_t APPLICATION = UINT32_MAX;

    static TypeId GetTypeId()
    {
        static TypeId type =
            TypeId("ns3::jitroute::driver::Stamp").SetParent<Tag>().AddConstructor<Stamp>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof node + sizeof number + sizeof sentAt;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU32(node);
        buffer.WriteU64(number);
        buffer.WriteU64(sentAt);
    }

    void Deserialize(TagBuffer buffer) override
    {
        node = buffer.ReadU32();
        number = buffer.ReadU64();
        sentAt = buffer.ReadU64();
    }

    void Print(std::ostream& out) const override
    {
        out << "node=" << node << " number=" << number;
    }

    uint32_t node = APPLICATION;
    uint64_t number = 0;
    uint64_t sentAt = 0;
};

void
StampHop(uint32_t node, Ptr<const Packet> packet)
{
    if (CarriesDatagram(*packet))
    {
        Stamp hop;
        hop.node = node;
        packet->AddByteTag(hop);
    }
}

void
StampLowpanHop(uint32_t node, Ptr<const Packet> fragment, Ptr<SixLowPanNetDevice>, uint32_t)
{
    StampHop(node, fragment);
}

/// The address of a port on a node, or with none, on any. It is of the IP version that `socket`'s
/// node has.
Address
SocketAddressFor(const Socket& socket, std::optional<uint32_t> node, uint16_t port)
{
    if (socket.GetNode()->GetObject<Ipv6>())
    {
        return Inet6SocketAddress(node ? Address6Of(*node) : Ipv6Address::GetAny(), port);
    }
    return InetSocketAddress(node ? AddressOf(*node) : Ipv4Address::GetAny(), port);
}

void
ForceDiscovery(const Node& node, uint32_t destination)
{
    if (const auto loadng = node.GetObject<loadng::RoutingProtocol>())
    {
        loadng->Discover(AddressOf(destination));
    }
    else if (const auto loadng6 = node.GetObject<loadng6::RoutingProtocol>())
    {
        loadng6->Discover(Address6Of(destination));
    }
}

void
ReceiveDatagram(Session* session, Ptr<Socket> socket)
{
    const Ptr<Packet> packet = socket->Recv();
    Stamp origin;
    std::vector<uint32_t> path;
    for (ByteTagIterator tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        // Fragments may have gone different ways; the first one's counts.
        const ByteTagIterator::Item item = tags.Next();
        if (item.GetTypeId() != Stamp::GetTypeId() || item.GetStart() != 0)
        {
            continue;
        }
        Stamp stamp;
        item.GetTag(stamp);
        if (stamp.node == Stamp::APPLICATION)
        {
            origin = stamp;
        }
        // A packet that the MAC gave back is stamped again.
        else if (path.empty() || path.back() != stamp.node)
        {
            path.push_back(stamp.node);
        }
    }
    if (origin.number == 0)
    {
        throw std::logic_error("a datagram lost its stamp on the way, so it cannot be measured");
    }
    path.push_back(socket->GetNode()->GetId());
    session->datagram_arrived(origin.number - 1,
                              Nanos() - origin.sentAt,
                              packet->GetSize(),
                              {path.data(), path.size()});
}

/// What the UDP flows share. Each pending event owns it.
struct Senders
{
    Session& session;
    bool forcesDiscoveries;
    std::vector<Ptr<Socket>> sockets;
};

void ScheduleNext(std::shared_ptr<Senders> senders, size_t flow);

void
SendDatagram(std::shared_ptr<Senders> senders, size_t flow, Datagram datagram)
{
    const Ptr<Socket> socket = senders->sockets[datagram.source];
    if (senders->forcesDiscoveries)
    {
        ForceDiscovery(*socket->GetNode(), datagram.destination);
    }
    Stamp origin;
    origin.number = senders->session.datagram_sent() + 1;
    origin.sentAt = Nanos();
    const Ptr<Packet> packet = Create<Packet>(datagram.bytes);
    packet->AddByteTag(origin);
    // A refusal counts as a loss.
    socket->SendTo(packet, 0, SocketAddressFor(*socket, datagram.destination, DATA_PORT));
    ScheduleNext(senders, flow);
}

void
ScheduleNext(std::shared_ptr<Senders> senders, size_t flow)
{
    Datagram next{};
    if (senders->session.next_datagram(flow, next))
    {
        const Time delay = NanoSeconds(next.nanos - Nanos());
        Simulator::ScheduleWithContext(next.source, delay, &SendDatagram, senders, flow, next);
    }
}

void
ReceiveStream(Session* session, uint32_t segmentBytes, Ptr<Socket> socket)
{
    while (const Ptr<Packet> packet = socket->Recv())
    {
        session->stream_arrived(packet->GetSize(), segmentBytes);
    }
}

void
AcceptStream(Session* session, uint32_t segmentBytes, Ptr<Socket> socket, const Address&)
{
    socket->SetRecvCallback(MakeBoundCallback(&ReceiveStream, session, segmentBytes));
}

void
FillStream(std::shared_ptr<Transfer> left, Ptr<Socket> socket, uint32_t)
{
    while (Nanos() < left->stop && left->max_bytes > 0)
    {
        const uint32_t bytes = std::min<uint64_t>(left->segment_bytes, left->max_bytes);
        if (socket->GetTxAvailable() < bytes || socket->Send(Create<Packet>(bytes)) < 0)
        {
            return;
        }
        left->max_bytes -= bytes;
    }
}

Ptr<Socket>
MakeStreamSocket(uint32_t node, const Transfer& transfer)
{
    const auto socket =
        Socket::CreateSocket(NodeList::GetNode(node), TcpSocketFactory::GetTypeId());
    const uint64_t window =
        std::min<uint64_t>(uint64_t{transfer.window} * transfer.segment_bytes, 1 << 30);
    socket->SetAttribute("SegmentSize", UintegerValue(transfer.segment_bytes));
    socket->SetAttribute("SndBufSize", UintegerValue(window));
    socket->SetAttribute("RcvBufSize", UintegerValue(window));
    return socket;
}

void ConnectStream(Transfer transfer, uint16_t port);

// An ns-2 source never gives up, so a failed handshake starts again.
void
ReconnectStream(Transfer transfer, uint16_t port, Ptr<Socket>)
{
    Simulator::Schedule(Seconds(1), &ConnectStream, transfer, port);
}

void
ConnectStream(Transfer transfer, uint16_t port)
{
    if (Nanos() >= transfer.stop)
    {
        return;
    }
    const Ptr<Socket> socket = MakeStreamSocket(transfer.source, transfer);
    socket->SetConnectCallback({}, MakeBoundCallback(&ReconnectStream, transfer, port));
    socket->SetSendCallback(MakeBoundCallback(&FillStream, std::make_shared<Transfer>(transfer)));
    socket->GetNode()->GetObject<Ipv6>() ? socket->Bind6() : socket->Bind();
    if (socket->Connect(SocketAddressFor(*socket, transfer.destination, port)) != 0)
    {
        ReconnectStream(transfer, port, socket);
    }
}

void
InstallTransfer(Session& session, const Transfer& transfer, uint16_t port)
{
    const Ptr<Socket> listener = MakeStreamSocket(transfer.destination, transfer);
    listener->Bind(SocketAddressFor(*listener, std::nullopt, port));
    listener->Listen();
    listener->SetAcceptCallback({},
                                MakeBoundCallback(&AcceptStream, &session, transfer.segment_bytes));
    Simulator::ScheduleWithContext(transfer.source,
                                   NanoSeconds(transfer.start),
                                   &ConnectStream,
                                   transfer,
                                   port);
}

} // namespace

bool
CarriesDatagram(const Packet& packet)
{
    Stamp stamp;
    return packet.FindFirstMatchingByteTag(stamp);
}

void
InstallTraffic(const Plan& plan,
               Session& session,
               NetDeviceContainer devices,
               TraceConnections& traces)
{
    const auto senders = std::make_shared<Senders>(Senders{session, plan.forces_discoveries, {}});
    for (uint32_t node = 0; node < plan.nodes; ++node)
    {
        const Ptr<NetDevice> device = devices.Get(node);
        const auto socket = Socket::CreateSocket(device->GetNode(), UdpSocketFactory::GetTypeId());
        socket->Bind(SocketAddressFor(*socket, std::nullopt, DATA_PORT));
        socket->SetRecvCallback(MakeBoundCallback(&ReceiveDatagram, &session));
        senders->sockets.push_back(socket);
        if (plan.radio == Radio::LrWpan)
        {
            traces.Connect(device, "Tx", MakeBoundCallback(&StampLowpanHop, node));
            continue;
        }
        const auto wifi = DynamicCast<WifiNetDevice>(device);
        traces.Connect(wifi ? Ptr<Object>(wifi->GetMac()) : Ptr<Object>(device),
                       "MacTx",
                       MakeBoundCallback(&StampHop, node));
    }
    for (size_t flow = 0; flow < plan.udp_flows; ++flow)
    {
        ScheduleNext(senders, flow);
    }
    std::map<uint32_t, uint16_t> portsTaken;
    for (const Transfer& transfer : plan.transfers)
    {
        InstallTransfer(session,
                        transfer,
                        FIRST_TRANSFER_PORT + portsTaken[transfer.destination]++);
    }
}

} // namespace ns3::jitroute::driver
