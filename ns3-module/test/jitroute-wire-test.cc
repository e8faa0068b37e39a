// SPDX-License-Identifier: MIT

// LOADng's messages against an independent RFC 5444 codec: ns-3's PbbPacket.

#include "jitroute-test-suite.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/packetbb.h"
#include "ns3/string.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"

namespace ns3::jitroute::test
{
namespace
{

constexpr uint8_t RREQ = 224;
constexpr uint8_t RREP = 225;
constexpr uint8_t RREP_ACK = 226;
constexpr uint8_t RERR = 227;
constexpr uint8_t ADDRESS_TYPE = 128;

/// One line for each message that a node sent, as PbbPacket reads it.
std::string
Decode(const Network& net, uint32_t node)
{
    std::ostringstream text;
    for (const Sent& packet : net.sent)
    {
        if (!packet.isControl || packet.node != node)
        {
            continue;
        }
        PbbPacket decoded;
        EXPECT(packet.payload->PeekHeader(decoded), ==, packet.payload->GetSize());
        for (auto at = decoded.MessageBegin(); at != decoded.MessageEnd(); ++at)
        {
            PbbMessage& message = **at;
            text << +message.GetType();
            if (message.HasOriginatorAddress())
            {
                text << " from " << Ipv4Address::ConvertFrom(message.GetOriginatorAddress());
            }
            text << (message.HasSequenceNumber() ? " #" + Show(message.GetSequenceNumber()) : "")
                 << (message.HasHopCount() ? " hops " + Show(+message.GetHopCount()) : "")
                 << (message.HasHopLimit() ? " limit " + Show(+message.GetHopLimit()) : "");
            for (auto tlv = message.TlvBegin(); tlv != message.TlvEnd(); ++tlv)
            {
                text << " tlv " << +(*tlv)->GetType() << "/" << (*tlv)->GetValue().GetSize();
            }
            PbbAddressBlock& block = *message.AddressBlockFront();
            for (auto address = block.AddressBegin(); address != block.AddressEnd(); ++address)
            {
                text << " " << Ipv4Address::ConvertFrom(*address);
            }
            for (auto tlv = block.TlvBegin(); tlv != block.TlvEnd(); ++tlv)
            {
                EXPECT((*tlv)->GetType(), ==, ADDRESS_TYPE);
                text << ((*tlv)->HasTypeExt() && (*tlv)->GetTypeExt() == 1 ? " error" : " target");
            }
            text << "\n";
        }
    }
    return text.str();
}

LOADNG4_TEST(PbbPacketDecodesAllFourMessages)
{
    net.Set("RrepAckRequired", "true");
    net.Set("Jitter", "compensated:20ms");
    net.Set("LinkMetric", "etx");
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Send();
    net.Run(1);
    net.MoveAway(2);
    flow.Send();
    net.Run(1);
    EXPECT(Decode(net, 1),
           ==,
           "224 from 10.1.0.1 #1 hops 1 limit 254 tlv 128/4 tlv 224/4 10.1.0.3 target\n"
           "226 #1 10.1.0.3 target\n"
           "225 from 10.1.0.3 #1 hops 1 limit 254 tlv 128/4 tlv 129/1 10.1.0.1 target\n"
           "227 from 10.1.0.2 limit 255 10.1.0.1 10.1.0.3 target error\n");
}

/// A message whose first address is its destination, and whose second is unreachable.
Ptr<PbbMessage>
Write(uint8_t type, Ipv4Address originator, const std::vector<Ipv4Address>& addresses)
{
    Ptr<PbbMessage> message = Create<PbbMessageIpv4>();
    message->SetType(type);
    if (type != RREP_ACK)
    {
        message->SetOriginatorAddress(originator);
        message->SetHopLimit(9);
    }
    if (type != RERR)
    {
        message->SetSequenceNumber(1);
    }
    if (type == RREQ || type == RREP)
    {
        message->SetHopCount(2);
    }
    Ptr<PbbAddressBlock> block = Create<PbbAddressBlockIpv4>();
    for (uint8_t index = 0; index < addresses.size(); ++index)
    {
        block->AddressPushBack(addresses[index]);
        Ptr<PbbAddressTlv> tlv = Create<PbbAddressTlv>();
        tlv->SetType(ADDRESS_TYPE);
        tlv->SetTypeExt(index);
        tlv->SetIndexStart(index);
        if (const uint8_t noRoute = 0; index == 1)
        {
            tlv->SetValue(&noRoute, 1);
        }
        block->TlvPushBack(tlv);
    }
    message->AddressBlockPushBack(block);
    return message;
}

/// Sends to the control port of node 0, from node 1.
void
InjectBytes(Network& net, Ptr<Packet> packet)
{
    // Some releases answer no neighbour solicitation until an address has proved unique.
    net.Run(net.IsIpv6() && net.Now() == 0 ? 2 : 0);
    Ptr<Socket> socket = Socket::CreateSocket(net.nodes.Get(1), UdpSocketFactory::GetTypeId());
    socket->SendTo(packet, 0, net.SocketAddress(net.AddressOf(0), 269));
    net.Run(0.2);
}

void
Inject(Network& net, const std::vector<Ptr<PbbMessage>>& messages)
{
    PbbPacket header;
    header.SetSequenceNumber(7);
    for (const Ptr<PbbMessage>& message : messages)
    {
        header.MessagePushBack(message);
    }
    Ptr<Packet> packet = Create<Packet>();
    packet->AddHeader(header);
    InjectBytes(net, packet);
}

LOADNG4_TEST(WhatPbbPacketWritesIsUnderstood)
{
    net.Set("RrepAckRequired", "true");
    net.AddNodes({{0}});
    net.AddNodes({{1}}, false);
    net.AddRadios({0, 1});
    const auto& heard = net.Record<ControlMessage>(0, "Rx");
    const Ipv4Address own = net.AddressOf(0);
    const Ipv4Address asker("10.1.0.8");
    const Ipv4Address target("10.1.0.9");

    Inject(net, {Write(RREQ, asker, {own}), Write(RREP, target, {own})});
    EXPECT(Decode(net, 0), ==, "225 from 10.1.0.1 #1 hops 0 limit 255 tlv 129/1 10.1.0.8 target\n");
    EXPECT(net.RouteOf(0, target).hops, ==, 3);
    Inject(net, {Write(RREP_ACK, {}, {own})});
    net.Run(1);
    // Without the acknowledgement, the neighbour would be blacklisted by now.
    EXPECT(net.RouteOf(0, target).hops, ==, 3);
    Inject(net, {Write(RERR, net.AddressOf(1), {own, target})});
    EXPECT(net.RouteOf(0, target).hops, ==, 0);
    EXPECT(heard.size(), ==, 4);
    EXPECT(net.Count("control-dropped.malformed"), ==, 0);
}

ROUTING_TEST(AMalformedPacketIsReported)
{
    net.AddNodes({{0}});
    net.AddNodes({{1}}, false);
    net.AddRadios({0, 1});
    const auto& drops = net.Record<ControlDrop>(0, "ControlDrop");
    const uint8_t bytes[] = {0xff, 0xff, 0xff};
    InjectBytes(net, Create<Packet>(bytes, sizeof bytes));
    EXPECT(drops.size(), ==, 1);
    EXPECT(drops.at(0).reason, ==, "malformed");
    EXPECT(drops.at(0).neighbor, ==, net.AddressOf(1));
    EXPECT(net.Count("control-dropped.malformed"), ==, 1);
}

LOADNG_TEST(AMessageOfTheOtherAddressLengthIsDroppedAndCounted)
{
    net.AddNodes({{0}});
    net.AddNodes({{1}}, false);
    net.AddRadios({0, 1});
    const Ptr<PbbMessage> six = Create<PbbMessageIpv6>();
    six->SetType(RREQ);
    six->SetOriginatorAddress(ToIpv6(net.AddressOf(1)));
    Inject(net, {net.IsIpv6() ? Write(RREQ, net.AddressOf(1), {net.AddressOf(0)}) : six});
    EXPECT(net.Count("control-dropped.malformed"), ==, 1);
    EXPECT(net.Count("received.RREQ"), ==, 0);
}

ROUTING_TEST(AControlPacketPrintsItsMessages)
{
    net.BuildChain(3);
    net.Open(0, 2).Send();
    net.Run(1);
    // Printing cannot be turned on once packets exist, so this does what Packet::Print would.
    const std::unique_ptr<ObjectBase> made(
        TypeId::LookupByName("ns3::jitroute::Messages").GetConstructor()());
    Header& messages = dynamic_cast<Header&>(*made);
    const auto isFirsts = [](const Sent& packet) { return packet.isControl && packet.node == 0; };
    const Ptr<Packet> first = std::find_if(net.sent.begin(), net.sent.end(), isFirsts)->payload;
    first->PeekHeader(messages, first->GetSize());
    const std::string own = net.IsIpv6() ? "fd00:a01::1" : "10.1.0.1";
    const std::string sought = net.IsIpv6() ? "fd00:a01::3" : "10.1.0.3";
    EXPECT(Show(messages),
           ==,
           net.subject.name == "saca"
               ? "FULL_ADV originator=10.1.0.1 sequence=2 delay=" + Show(messages).substr(46)
               : "RREQ originator=" + own + " destination=" + sought +
                     " sequence=1 hops=0 hop-limit=255");
}

ROUTING_TEST(ADatagramFromAfarIsNotTakenForANeighbors)
{
    net.BuildChain(3);
    Flow& flow = net.Open(0, 2).Send();
    net.Run(1);
    Ptr<Socket> socket = Socket::CreateSocket(net.nodes.Get(2), UdpSocketFactory::GetTypeId());
    socket->SendTo(Create<Packet>(1), 0, net.SocketAddress(net.AddressOf(0), 269));
    const auto& changes = net.Record<RouteChange>(0, "RouteChange");
    net.Run(1);
    for (const RouteChange& change : changes)
    {
        EXPECT(change.change, !=, "removed");
    }
    flow.Send();
    net.Run(0.1);
    EXPECT(flow.Delivered(), ==, 2);
}

LOADNG_TEST(ARouterWithAnotherKeyIsShutOutAndCounted)
{
    net.Set("IntegrityKey", "open sesame");
    net.BuildChain(4);
    net.Agent(3)->SetAttribute("IntegrityKey", StringValue("open barley"));
    const Flow& member = net.Open(0, 2).Send();
    // Apart, so that no request is lost in a collision.
    net.Run(0.5);
    const Flow& outsider = net.Open(3, 0).Send();
    net.Run(10);
    EXPECT(member.Delivered(), ==, 1);
    EXPECT(outsider.Delivered(), ==, 0);
    EXPECT(net.Count("control-dropped.unauthentic"), ==, 4);
    EXPECT(net.Count("control-dropped.replayed"), ==, 0);
}

LOADNG4_TEST(AnUnsignedPacketCannotTakeANeighborsAddress)
{
    net.Set("IntegrityKey", "open sesame");
    net.AddNodes({{0}, {1}});
    net.AddNodes({{-1}}, false);
    net.AddRadios({0, 1, 2});
    Flow& flow = net.Open(0, 1).Send();
    net.Run(1);

    const uint8_t bytes[] = {0xff, 0xff, 0xff};
    Ptr<Packet> junk = Create<Packet>(bytes, sizeof bytes);
    UdpHeader udp;
    udp.SetSourcePort(269);
    udp.SetDestinationPort(269);
    udp.EnableChecksums();
    udp.InitializeChecksum(net.AddressOf(1), net.AddressOf(0), UdpL4Protocol::PROT_NUMBER);
    junk->AddHeader(udp);
    Ipv4Header ip;
    ip.SetSource(net.AddressOf(1));
    ip.SetDestination(net.AddressOf(0));
    ip.SetProtocol(UdpL4Protocol::PROT_NUMBER);
    ip.SetPayloadSize(junk->GetSize());
    ip.SetTtl(1);
    ip.EnableChecksum();
    junk->AddHeader(ip);
    const Address victim = net.Device(0)->GetAddress();
    net.Device(2)->Send(junk, victim, Ipv4L3Protocol::PROT_NUMBER);
    net.Run(0.1);
    EXPECT(net.Count("control-dropped.malformed"), ==, 1);

    flow.Send();
    net.Run(0.1);
    EXPECT(flow.Delivered(), ==, 2);
}

} // namespace
} // namespace ns3::jitroute::test
