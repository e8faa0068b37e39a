// SPDX-License-Identifier: MIT

// Two attacks on the route from .4 to .6, each with and without message integrity.
//
//     .1  .2  .3      A black hole at .2 answers every request as if it were the destination, and
//     .4  .5  .6      drops what it attracts. It has no key, so integrity shuts it out.
//     .7  .8  .9      A grey hole is an honest router with the key that drops every other packet.

#include "grid.h"

#include "ns3/inet-socket-address.h"
#include "ns3/jitroute-module.h"
#include "ns3/packetbb.h"
#include "ns3/udp-socket-factory.h"

#include <iostream>

using namespace ns3;

namespace
{

// From the manual's table of what is on the wire.
constexpr uint16_t PORT = 269;
constexpr uint8_t RREQ = 224;
constexpr uint8_t RREP = 225;
constexpr uint8_t DESTINATION = 128;

/// Answers a request with a reply in the name of the address sought, with a number far ahead.
void
ForgeReply(Ptr<Socket> socket)
{
    Address sender;
    PbbPacket heard;
    socket->RecvFrom(sender)->PeekHeader(heard);
    const Ptr<PbbMessage> request = heard.MessageFront();
    if (request->GetType() != RREQ || request->GetHopCount() > 0)
    {
        return;
    }
    const auto role = Create<PbbAddressTlv>();
    role->SetType(DESTINATION);
    const auto asker = Create<PbbAddressBlockIpv4>();
    asker->AddressPushBack(request->GetOriginatorAddress());
    asker->TlvPushBack(role);
    const auto reply = Create<PbbMessageIpv4>();
    reply->SetType(RREP);
    reply->SetOriginatorAddress(request->AddressBlockFront()->AddressFront());
    reply->SetHopLimit(255);
    reply->SetHopCount(0);
    reply->SetSequenceNumber(10'000 + request->GetSequenceNumber());
    reply->AddressBlockPushBack(asker);
    PbbPacket forged;
    forged.MessagePushBack(reply);
    const auto packet = Create<Packet>();
    packet->AddHeader(forged);
    socket->SendTo(packet, 0, sender);
}

void
MakeBlackHole(Ptr<Node> node)
{
    // With the protocol off, the node relays nothing, and the port is free.
    node->GetObject<loadng::RoutingProtocol>()->ExcludeInterface(1);
    node->GetObject<Ipv4>()->SetForwarding(1, false);
    const auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    socket->SetRecvCallback(MakeCallback(&ForgeReply));
}

void
MakeGreyHole(Ptr<Node> node)
{
    node->GetObject<loadng::RoutingProtocol>()->SetRelayFilter(
        [count = 0](Ptr<const Packet>, const Ipv4Header&) mutable { return ++count % 2 == 0; });
}

void
Run(bool isBlack, const std::string& key)
{
    LoadngHelper loadng;
    loadng.Set("IntegrityKey", StringValue(key));
    Grid grid(3, 3, loadng);
    loadng.AssignStreams(grid.nodes, 0);
    if (isBlack)
    {
        MakeBlackHole(grid.nodes.Get(1));
    }
    // Whichever relay the route takes is grey.
    for (uint32_t relay = 1; !isBlack && relay < 9; relay += 3)
    {
        MakeGreyHole(grid.nodes.Get(relay));
    }
    const Ptr<UdpServer> server = grid.Send(3, 5, 10, Seconds(1));
    Simulator::Stop(Seconds(12));
    Simulator::Run();
    std::cout << (isBlack ? "black" : "grey") << " hole, " << (key == "none" ? "no key" : "key")
              << ": delivered " << server->GetReceived() << " of 10, refused "
              << loadng.GetCounter(grid.nodes, "control-dropped.unauthentic")
              << " forged messages\n";
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char* argv[])
{
    CommandLine().Parse(argc, argv);
    for (const bool isBlack : {true, false})
    {
        Run(isBlack, "none");
        Run(isBlack, "a long passphrase");
    }
}
