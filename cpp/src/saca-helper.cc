// SPDX-License-Identifier: MIT

#include "ns3/saca-helper.h"

#include "ns3/saca-routing-protocol.h"

namespace ns3
{

SacaHelper::SacaHelper()
    : AgentHelper(jitroute::Protocol::Saca, saca::RoutingProtocol::GetTypeId())
{
}

SacaHelper*
SacaHelper::Copy() const
{
    return new SacaHelper(*this);
}

} // namespace ns3
