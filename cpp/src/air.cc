// SPDX-License-Identifier: MIT

#include "air.h"

#include "routing-packets.h"

#include "ns3/jitroute-link-feedback.h"
#include "ns3/node.h"

namespace ns3::jitroute
{
namespace
{

constexpr uint32_t EVERYONE = std::numeric_limits<uint32_t>::max();
/// Addresses that no device has are numbered from here.
constexpr uint32_t FIRST_ABSENT = EVERYONE / 2;

} // namespace

uint32_t
Air::Add(Ptr<WavelanNetDevice> device)
{
    const uint32_t station =
        Checked([&] { return m_medium->add_station(AsSlice(AsAssignments(device->m_settings))); });
    m_devices.push_back(device);
    m_courses->Add(device);
    ForgetAddresses();
    return station;
}

void
Air::Remove(uint32_t station)
{
    m_medium->set_on_air(station, false);
    if (m_courses)
    {
        m_courses->Remove(station);
    }
}

const std::vector<Ptr<WavelanNetDevice>>&
Air::GetDevices() const
{
    return m_devices;
}

void
Air::ForgetAddresses()
{
    m_stationsByAddress.clear();
}

void
Air::Close()
{
    m_courses.reset();
    m_devices.clear();
}

const ffi::Medium&
Air::GetMedium() const
{
    return *m_medium;
}

uint32_t
Air::FindStation(Mac48Address address)
{
    if (address.IsGroup())
    {
        return EVERYONE;
    }
    if (m_stationsByAddress.empty())
    {
        for (const Ptr<WavelanNetDevice>& device : m_devices)
        {
            m_stationsByAddress.emplace(device->m_address, device->m_station);
        }
    }
    const auto [entry, isNew] =
        m_stationsByAddress.try_emplace(address, FIRST_ABSENT + m_absent.size());
    if (isNew)
    {
        m_absent.push_back(address);
    }
    return entry->second;
}

Mac48Address
Air::AddressOf(uint32_t station) const
{
    return station < FIRST_ABSENT ? m_devices[station]->m_address
                                  : m_absent[station - FIRST_ABSENT];
}

void
Air::Send(uint32_t station, Ptr<const Packet> packet, Mac48Address to, uint16_t protocol)
{
    // Here the error reaches the sender, and not the middle of a later event.
    if (m_courses)
    {
        m_courses->FindModel(station);
    }
    if (m_freeHandles.empty())
    {
        m_freeHandles.push_back(m_held.size());
        m_held.emplace_back();
    }
    const uint64_t handle = m_freeHandles.back();
    m_freeHandles.pop_back();
    m_held[handle] = {packet, to, protocol};
    const bool isIp = protocol == LinkFeedback::IPV4 || protocol == LinkFeedback::IPV6;
    const auto ip = isIp ? ReadIpStart(*packet) : std::nullopt;
    const bool isRouting = ip && ip->isRouting;
    m_medium->send(NowNanos(), station, {handle, packet->GetSize(), FindStation(to), isRouting});
    Rearm();
}

void
Air::Rearm()
{
    if (m_draining || !m_courses)
    {
        return;
    }
    uint32_t station = 0;
    const uint64_t due = m_medium->deadline(station);
    if (due < (m_timers.empty() ? NEVER : m_timers.back()))
    {
        m_timers.push_back(due);
        Simulator::ScheduleWithContext(m_devices[station]->m_context,
                                       TimeUntil(due),
                                       &Air::OnTimer,
                                       Ptr<Air>(this));
    }
}

void
Air::OnTimer()
{
    m_timers.pop_back();
    if (!m_courses)
    {
        return;
    }
    m_courses->Update(*m_medium);
    m_medium->timeout(NowNanos());
    Drain();
}

void
Air::Recall(uint32_t station, Mac48Address receiver)
{
    if (m_courses)
    {
        m_medium->recall(NowNanos(), station, FindStation(receiver));
        Drain();
    }
}

void
Air::Drain()
{
    // A trace sink may have led here; the outer loop then picks up what was added.
    if (m_draining)
    {
        return;
    }
    m_draining = true;
    for (ffi::RadioEvent event; m_medium->poll(event);)
    {
        Carry(event);
    }
    m_draining = false;
    Rearm();
}

void
Air::Carry(const ffi::RadioEvent& event)
{
    using Kind = ffi::RadioEventKind;
    WavelanNetDevice& device = *m_devices[event.station];
    switch (event.kind)
    {
    case Kind::Sent:
        return Trace(device.m_frameTxTrace, event);
    case Kind::Decoded:
        if (event.frame.is_data && event.frame.to != EVERYONE && device.m_feedback)
        {
            device.m_feedback->Report(LinkEvent::Overheard,
                                      AddressOf(event.frame.from),
                                      nullptr,
                                      m_held[event.packet].protocol);
        }
        return Trace(device.m_frameRxTrace, event);
    case Kind::Lost:
        return Trace(device.m_frameDropTrace, event);
    case Kind::Delivered:
        return PassUp(event);
    case Kind::Overheard:
        return device.m_receivePromiscuously.IsNull() ? void() : PassUp(event);
    case Kind::AttemptFailed:
        return Report(event, LinkEvent::AttemptFailed);
    case Kind::Acknowledged:
        Report(event, LinkEvent::Acknowledged);
        break;
    case Kind::RetryLimit:
        Report(event, LinkEvent::Failed);
        break;
    case Kind::QueueFull:
        Report(event, LinkEvent::Congested);
        break;
    default:
        break;
    }
    m_held[event.packet] = {};
    m_freeHandles.push_back(event.packet);
}

void
Air::Trace(const TracedCallback<const WavelanFrame&>& source, const ffi::RadioEvent& event)
{
    if (source.IsEmpty())
    {
        return;
    }
    const ffi::RadioFrame& frame = event.frame;
    const Held& held = m_held[event.packet];
    const bool isReceivers = held.packet && event.kind != ffi::RadioEventKind::Sent;
    source({std::string(frame.kind),
            AddressOf(frame.from),
            frame.to == EVERYONE ? held.to : AddressOf(frame.to),
            NanoSeconds(frame.start),
            NanoSeconds(frame.airtime),
            NanoSeconds(frame.reservation),
            isReceivers ? Ptr<const Packet>(held.packet->Copy()) : held.packet,
            held.protocol,
            frame.sequence,
            frame.is_retry,
            std::string(event.reason)});
}

void
Air::PassUp(const ffi::RadioEvent& event)
{
    const Ptr<WavelanNetDevice>& device = m_devices[event.station];
    const Held& held = m_held[event.packet];
    Simulator::ScheduleWithContext(device->m_context,
                                   TimeUntil(event.at),
                                   &WavelanNetDevice::Receive,
                                   device,
                                   held.packet,
                                   held.protocol,
                                   AddressOf(event.frame.from),
                                   held.to);
}

// The protocols set timers when they hear of it, and those must have their own node's context.
void
Air::Report(const ffi::RadioEvent& event, LinkEvent what)
{
    const Ptr<WavelanNetDevice>& device = m_devices[event.station];
    const Held& held = m_held[event.packet];
    const bool isLoss = what == LinkEvent::Failed || what == LinkEvent::Congested;
    Simulator::ScheduleWithContext(device->m_context,
                                   Time(),
                                   &WavelanNetDevice::Report,
                                   device,
                                   what,
                                   held.to,
                                   isLoss ? held.packet : nullptr,
                                   held.protocol);
}

} // namespace ns3::jitroute
