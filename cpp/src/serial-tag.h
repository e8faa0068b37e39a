// SPDX-License-Identifier: MIT

#ifndef JITROUTE_SERIAL_TAG_H
#define JITROUTE_SERIAL_TAG_H

#include "ns3/packet.h"

namespace ns3::jitroute
{

/// Tells a packet from all others, which its uid does not: copies and fragments share that. A real
/// driver would know its own buffers, and reuse a frame's sequence number when it resends one.
class SerialTag : public Tag
{
  public:
    /// The packet's tag, which is added if it has none.
    static SerialTag Of(const Packet& packet)
    {
        static uint64_t latest = 0;
        SerialTag tag;
        if (!packet.PeekPacketTag(tag))
        {
            tag.number = ++latest;
            packet.AddPacketTag(tag);
        }
        return tag;
    }

    static TypeId GetTypeId()
    {
        static TypeId type = TypeId("ns3::jitroute::SerialTag")
                                 .SetParent<Tag>()
                                 .SetGroupName("Jitroute")
                                 .AddConstructor<SerialTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof number + 1;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(number);
        buffer.WriteU8(isResent);
    }

    void Deserialize(TagBuffer buffer) override
    {
        number = buffer.ReadU64();
        isResent = buffer.ReadU8();
    }

    void Print(std::ostream& out) const override
    {
        out << "number=" << number << " resent=" << isResent;
    }

    uint64_t number = 0;
    /// The MAC gave the packet up, and it is sent again.
    bool isResent = false;
};

} // namespace ns3::jitroute

#endif
