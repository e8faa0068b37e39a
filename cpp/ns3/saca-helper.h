// SPDX-License-Identifier: MIT

#ifndef SACA_HELPER_H
#define SACA_HELPER_H

#include "jitroute-helper.h"

namespace ns3
{

/// Installs saca::RoutingProtocol. Use it as you would DsdvHelper.
class SacaHelper : public jitroute::AgentHelper
{
  public:
    SacaHelper();
    SacaHelper* Copy() const override;
};

} // namespace ns3

#endif
