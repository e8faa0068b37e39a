// SPDX-License-Identifier: MIT

#include "devices.h"

#include "wifi-feedback.h"

#include "ns3/he-configuration.h"
#include "ns3/wifi-standards.h"

namespace ns3::jitroute
{
namespace
{

bool
AssertsOnMulticast(const NetDevice& device)
{
    const auto* wifi = dynamic_cast<const WifiNetDevice*>(&device);
    return !compat::Standards<WifiStandard>::HE_TAKES_MULTICAST && wifi &&
           wifi->GetHeConfiguration();
}

} // namespace

bool
IsOfClass(const Object& object, const std::string& name)
{
    for (TypeId type = object.GetInstanceTypeId(); type.HasParent(); type = type.GetParent())
    {
        if (const std::string full = type.GetName(); full.substr(full.rfind(':') + 1) == name)
        {
            return true;
        }
    }
    return false;
}

const char*
FindObstacle(const NetDevice& device, uint16_t protocol)
{
    if (IsOfClass(device, "LrWpanNetDevice"))
    {
        return "802.15.4 carries IP only through 6LoWPAN; install SixLowPanHelper on it, and route "
               "with Loadng6Helper";
    }
    if (IsOfClass(device, "SixLowPanNetDevice") && protocol != LinkFeedback::IPV6)
    {
        return "6LoWPAN carries only IPv6; route it with Loadng6Helper";
    }
    if (protocol == LinkFeedback::IPV6 && AssertsOnMulticast(device))
    {
        return "802.11ax of this release of ns-3 aborts on the multicast frames that IPv6 needs; "
               "use 802.11n, or ns-3.36 or later";
    }
    if (!device.IsBroadcast() && !device.IsMulticast() && !device.IsPointToPoint())
    {
        return "it can neither broadcast nor multicast, so no neighbour can be found";
    }
    return nullptr;
}

bool
NeedsBroadcastFrames(Ptr<NetDevice> device)
{
    // An 802.11s mesh floods only the broadcast address.
    return AssertsOnMulticast(*device) || !device->IsMulticast() ||
           IsOfClass(*device, "MeshPointDevice");
}

bool
IsWire(const NetDevice& device)
{
    return device.IsPointToPoint() || IsOfClass(device, "CsmaNetDevice");
}

Ptr<LinkFeedback>
FeedbackOf(Ptr<NetDevice> device)
{
    // A device's own comes first, so that a user can replace ours.
    if (const Ptr<LinkFeedback> own = device->GetObject<LinkFeedback>())
    {
        return own;
    }
    const Ptr<WifiNetDevice> wifi = DynamicCast<WifiNetDevice>(device);
    const Ptr<LinkFeedback> made =
        wifi ? Ptr<LinkFeedback>(CreateObject<WifiFeedback>(*wifi)) : MakeLrWpanFeedback(device);
    if (made)
    {
        device->AggregateObject(made);
    }
    return made;
}

} // namespace ns3::jitroute
