// SPDX-License-Identifier: MIT

#include "ns3/jitroute-link-feedback.h"
#include "ns3/trace-source-accessor.h"

namespace ns3::jitroute
{

NS_OBJECT_ENSURE_REGISTERED(LinkFeedback);

TypeId
LinkFeedback::GetTypeId()
{
    static TypeId type = TypeId("ns3::jitroute::LinkFeedback")
                             .SetParent<Object>()
                             .SetGroupName("Jitroute")
                             .AddConstructor<LinkFeedback>()
                             .AddTraceSource("Report",
                                             "The MAC has learned something about a neighbour.",
                                             MakeTraceSourceAccessor(&LinkFeedback::m_reportTrace),
                                             "ns3::jitroute::LinkReport::TracedCallback");
    return type;
}

void
LinkFeedback::Report(LinkEvent event,
                     const Address& neighbor,
                     Ptr<const Packet> packet,
                     uint16_t protocol)
{
    m_reportTrace({event, neighbor, packet, packet && protocol == 0 ? IPV4 : protocol});
}

void
LinkFeedback::NoteQuality(double quality)
{
    m_quality = quality;
}

bool
LinkFeedback::Offer(const Packet& packet, uint16_t protocol, const Address& from)
{
    return protocol == IPV4 && m_takeIpv4 && m_takeIpv4(packet, from);
}

Time
LinkFeedback::GetAirtime(uint32_t)
{
    return {};
}

uint32_t
LinkFeedback::GetBacklog()
{
    return 0;
}

void
LinkFeedback::Recall(const Address&)
{
}

bool
LinkFeedback::StartMeasuring()
{
    return false;
}

MacSample
LinkFeedback::TakeSample()
{
    return {};
}

DcfTimings
LinkFeedback::GetTimings(uint32_t)
{
    return {};
}

} // namespace ns3::jitroute
