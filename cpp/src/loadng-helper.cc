// SPDX-License-Identifier: MIT

#include "ns3/loadng-helper.h"

#include "ns3/loadng-routing-protocol.h"

namespace ns3
{
namespace
{

template <typename Routing, typename Price, typename Wait, typename Sends>
Ptr<Routing>
WithCallbacks(Ptr<Routing> routing,
              const Price& cost,
              const Price& quality,
              const Wait& wait,
              const Sends& sends)
{
    routing->SetJitterCallback(wait);
    routing->SetForwardCallback(sends);
    if (cost)
    {
        routing->SetLinkCostCallback(cost);
    }
    if (quality)
    {
        routing->SetLinkQualityCallback(quality);
    }
    return routing;
}

} // namespace

LoadngHelper::LoadngHelper()
    : AgentHelper(jitroute::Protocol::Loadng, loadng::RoutingProtocol::GetTypeId())
{
}

LoadngHelper*
LoadngHelper::Copy() const
{
    return new LoadngHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
LoadngHelper::Create(Ptr<Node> node) const
{
    return WithCallbacks(DynamicCast<loadng::RoutingProtocol>(AgentHelper::Create(node)),
                         m_cost,
                         m_quality,
                         m_wait,
                         m_sends);
}

void
LoadngHelper::SetLinkCostCallback(jitroute::LinkCallback cost)
{
    m_cost = std::move(cost);
    m_quality = nullptr;
}

void
LoadngHelper::SetLinkQualityCallback(jitroute::LinkCallback quality)
{
    m_quality = std::move(quality);
    m_cost = nullptr;
}

void
LoadngHelper::SetJitterCallback(jitroute::JitterCallback wait)
{
    m_wait = std::move(wait);
}

void
LoadngHelper::SetForwardCallback(jitroute::ForwardCallback sends)
{
    m_sends = std::move(sends);
}

Loadng6Helper::Loadng6Helper()
    : BasicHelper(jitroute::Protocol::Loadng6, loadng6::RoutingProtocol::GetTypeId())
{
}

Loadng6Helper*
Loadng6Helper::Copy() const
{
    return new Loadng6Helper(*this);
}

Ptr<Ipv6RoutingProtocol>
Loadng6Helper::Create(Ptr<Node> node) const
{
    return WithCallbacks(DynamicCast<loadng6::RoutingProtocol>(BasicHelper::Create(node)),
                         m_cost,
                         m_quality,
                         m_wait,
                         m_sends);
}

void
Loadng6Helper::SetLinkCostCallback(jitroute::LinkCallback6 cost)
{
    m_cost = std::move(cost);
    m_quality = nullptr;
}

void
Loadng6Helper::SetLinkQualityCallback(jitroute::LinkCallback6 quality)
{
    m_quality = std::move(quality);
    m_cost = nullptr;
}

void
Loadng6Helper::SetJitterCallback(jitroute::JitterCallback6 wait)
{
    m_wait = std::move(wait);
}

void
Loadng6Helper::SetForwardCallback(jitroute::ForwardCallback6 sends)
{
    m_sends = std::move(sends);
}

} // namespace ns3
