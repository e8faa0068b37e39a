// SPDX-License-Identifier: MIT

#include "ns3/loadng-helper.h"

#include "ns3/loadng-routing-protocol.h"

namespace ns3
{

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
    auto routing = DynamicCast<loadng::RoutingProtocol>(AgentHelper::Create(node));
    if (m_cost)
    {
        routing->SetLinkCostCallback(m_cost);
    }
    if (m_quality)
    {
        routing->SetLinkQualityCallback(m_quality);
    }
    return routing;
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

} // namespace ns3
