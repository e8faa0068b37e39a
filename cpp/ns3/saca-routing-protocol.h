// SPDX-License-Identifier: MIT

#ifndef SACA_ROUTING_PROTOCOL_H
#define SACA_ROUTING_PROTOCOL_H

#include "jitroute-link-feedback.h"
#include "jitroute-routing.h"

namespace ns3::saca
{

/**
 * SACA (Lu and Bhargava, 2003): a proactive protocol that routes on the delay that relays add.
 *
 * The delay is estimated from what a device's LinkFeedback measures. A device that measures nothing
 * counts as the attribute FixedDelay.
 */
class RoutingProtocol : public jitroute::AgentRouting
{
  public:
    /// \return The TypeId, with every protocol parameter as an attribute.
    static TypeId GetTypeId();
    RoutingProtocol();
    ~RoutingProtocol() override;

    /// \return The delay that this node advertises. Call it while the simulation runs.
    Time GetDelay();

  protected:
    void DoDispose() override;

  private:
    void NotifyPort(uint32_t interface, Ptr<NetDevice> device) override;
    void NotifyTimeout() override;

    /// One for each interface that was ever up and has measurements.
    std::map<uint32_t, Ptr<jitroute::LinkFeedback>> m_meters;
};

} // namespace ns3::saca

#endif
