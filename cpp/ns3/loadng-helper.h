// SPDX-License-Identifier: MIT

#ifndef LOADNG_HELPER_H
#define LOADNG_HELPER_H

#include "jitroute-helper.h"

namespace ns3
{

/// Installs loadng::RoutingProtocol. Use it as you would AodvHelper.
class LoadngHelper : public jitroute::AgentHelper
{
  public:
    LoadngHelper();
    LoadngHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /// \param cost For loadng::RoutingProtocol::SetLinkCostCallback on each new protocol.
    void SetLinkCostCallback(jitroute::LinkCallback cost);

    /// \param quality For loadng::RoutingProtocol::SetLinkQualityCallback on each new protocol.
    void SetLinkQualityCallback(jitroute::LinkCallback quality);

    /// \param wait For loadng::RoutingProtocol::SetJitterCallback on each new protocol.
    void SetJitterCallback(jitroute::JitterCallback wait);

    /// \param sends For loadng::RoutingProtocol::SetForwardCallback on each new protocol.
    void SetForwardCallback(jitroute::ForwardCallback sends);

  private:
    jitroute::LinkCallback m_cost;
    jitroute::LinkCallback m_quality;
    jitroute::JitterCallback m_wait;
    jitroute::ForwardCallback m_sends;
};

/// Installs loadng6::RoutingProtocol, which routes IPv6. It is used as LoadngHelper is.
class Loadng6Helper : public jitroute::BasicHelper<jitroute::Version6, Ipv6RoutingHelper>
{
  public:
    Loadng6Helper();
    Loadng6Helper* Copy() const override;
    Ptr<Ipv6RoutingProtocol> Create(Ptr<Node> node) const override;

    /// \param cost For loadng6::RoutingProtocol::SetLinkCostCallback on each new protocol.
    void SetLinkCostCallback(jitroute::LinkCallback6 cost);

    /// \param quality For loadng6::RoutingProtocol::SetLinkQualityCallback on each new protocol.
    void SetLinkQualityCallback(jitroute::LinkCallback6 quality);

    /// \param wait For loadng6::RoutingProtocol::SetJitterCallback on each new protocol.
    void SetJitterCallback(jitroute::JitterCallback6 wait);

    /// \param sends For loadng6::RoutingProtocol::SetForwardCallback on each new protocol.
    void SetForwardCallback(jitroute::ForwardCallback6 sends);

  private:
    jitroute::LinkCallback6 m_cost;
    jitroute::LinkCallback6 m_quality;
    jitroute::JitterCallback6 m_wait;
    jitroute::ForwardCallback6 m_sends;
};

} // namespace ns3

#endif
