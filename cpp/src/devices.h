// SPDX-License-Identifier: MIT

// What each kind of device needs.

#ifndef JITROUTE_DEVICES_H
#define JITROUTE_DEVICES_H

#include "ns3/jitroute-link-feedback.h"
#include "ns3/net-device.h"

namespace ns3::jitroute
{

/// Whether the object is of a class with this name, in any namespace. Its module need not be
/// linked.
bool IsOfClass(const Object& object, const std::string& name);

/// Why no protocol of this IP version can run on a device, or null.
const char* FindObstacle(const NetDevice& device, uint16_t protocol);

/// Whether a packet for a group must go in a broadcast frame.
bool NeedsBroadcastFrames(Ptr<NetDevice> device);

/// Whether every node of the device's subnet is sure to be one hop away.
bool IsWire(const NetDevice& device);

/// What a device's MAC reports, or null. It is aggregated to the device, so both stacks share it.
Ptr<LinkFeedback> FeedbackOf(Ptr<NetDevice> device);

/// Null unless the device is 6LoWPAN over 802.15.4.
Ptr<LinkFeedback> MakeLrWpanFeedback(Ptr<NetDevice> device);

} // namespace ns3::jitroute

#endif
