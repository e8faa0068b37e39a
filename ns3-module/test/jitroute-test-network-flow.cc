// SPDX-License-Identifier: MIT

#include "jitroute-test-network.h"

#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <cstring>

namespace ns3::jitroute::test
{

Flow::Flow(Ptr<Node> from, Address to)
    : socket(Socket::CreateSocket(from, UdpSocketFactory::GetTypeId())),
      m_to(to)
{
    socket->SetAllowBroadcast(true);
}

Flow&
Flow::Send(uint32_t count, uint32_t size)
{
    std::vector<uint8_t> bytes(size);
    for (uint32_t i = 0; i < count; ++i, ++sent)
    {
        std::memcpy(bytes.data(), &sent, sizeof sent);
        refused += socket->SendTo(Create<Packet>(bytes.data(), size), 0, m_to) < 0;
    }
    return *this;
}

Flow&
Flow::Stream(double interval, uint32_t size)
{
    m_next = Simulator::Schedule(Seconds(interval), &Flow::Stream, this, interval, size);
    return Send(1, size);
}

void
Flow::Stop()
{
    m_next.Cancel();
}

uint16_t
Flow::Port() const
{
    return Inet6SocketAddress::IsMatchingType(m_to)
               ? Inet6SocketAddress::ConvertFrom(m_to).GetPort()
               : InetSocketAddress::ConvertFrom(m_to).GetPort();
}

void
Flow::SetHopLimit(uint8_t limit)
{
    socket->SetIpTtl(limit);
    socket->SetIpv6HopLimit(limit);
}

void
Flow::Receive(Ptr<Socket> sink)
{
    Ptr<Packet> packet = sink->Recv();
    uint32_t number = 0;
    packet->CopyData(reinterpret_cast<uint8_t*>(&number), sizeof number);
    SocketIpTtlTag ttl;
    SocketIpv6HopLimitTag hopLimit;
    const uint8_t left = packet->PeekPacketTag(hopLimit) ? hopLimit.GetHopLimit()
                         : packet->PeekPacketTag(ttl)    ? ttl.GetTtl()
                                                         : 0;
    arrivals.push_back(
        {sink->GetNode()->GetId(), number, packet->GetSize(), left, Now().GetSeconds()});
}

size_t
Flow::Delivered() const
{
    return arrivals.size();
}

bool
Flow::IsIntact() const
{
    uint32_t next = 0;
    const auto isNext = [&next](const Arrival& arrival) { return arrival.number == next++; };
    return arrivals.size() == sent && std::all_of(arrivals.begin(), arrivals.end(), isNext);
}

double
Flow::LongestGap(double since) const
{
    double longest = 0;
    for (const Arrival& arrival : arrivals)
    {
        longest = std::max(longest, arrival.time - since);
        since = std::max(since, arrival.time);
    }
    return std::max(longest, Now().GetSeconds() - since);
}

} // namespace ns3::jitroute::test
