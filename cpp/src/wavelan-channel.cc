// SPDX-License-Identifier: MIT

#include "ns3/wavelan-channel.h"

#include "air.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(WavelanChannel);

TypeId
WavelanChannel::GetTypeId()
{
    static TypeId type = TypeId("ns3::WavelanChannel")
                             .SetParent<Channel>()
                             .SetGroupName("Jitroute")
                             .AddConstructor<WavelanChannel>();
    return type;
}

WavelanChannel::WavelanChannel()
    : m_air(Create<jitroute::Air>())
{
}

WavelanChannel::~WavelanChannel() = default;

std::size_t
WavelanChannel::GetNDevices() const
{
    return m_air->GetDevices().size();
}

Ptr<NetDevice>
WavelanChannel::GetDevice(std::size_t index) const
{
    return m_air->GetDevices().at(index);
}

void
WavelanChannel::DoDispose()
{
    m_air->Close();
    Channel::DoDispose();
}

} // namespace ns3
