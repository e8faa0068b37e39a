// SPDX-License-Identifier: MIT

#ifndef JITROUTE_RESENT_TAG_H
#define JITROUTE_RESENT_TAG_H

#include "ns3/tag.h"

namespace ns3::jitroute
{

/// Marks a packet that the MAC gave up, and that is sent again. A real driver would reuse the
/// frame's sequence number for it, which ns-3's 802.15.4 MAC does not allow.
class ResentTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("ns3::jitroute::ResentTag")
                                 .SetParent<Tag>()
                                 .SetGroupName("Jitroute")
                                 .AddConstructor<ResentTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 0;
    }

    void Serialize(TagBuffer) const override
    {
    }

    void Deserialize(TagBuffer) override
    {
    }

    void Print(std::ostream& out) const override
    {
        out << "resent";
    }
};

} // namespace ns3::jitroute

#endif
