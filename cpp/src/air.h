// SPDX-License-Identifier: MIT

#ifndef JITROUTE_AIR_H
#define JITROUTE_AIR_H

#include "bridge.h"
#include "courses.h"

#include "ns3/wavelan-net-device.h"

namespace ns3::jitroute
{

/// Runs one Rust medium: feeds it packets, positions and time, and passes its events to the
/// devices.
class Air : public SimpleRefCount<Air>
{
  public:
    /// Returns the device's station. Throws std::invalid_argument if its settings contradict.
    uint32_t Add(Ptr<WavelanNetDevice> device);
    /// Cuts a station from the air for good. It keeps its number and its counters.
    void Remove(uint32_t station);
    const std::vector<Ptr<WavelanNetDevice>>& GetDevices() const;
    /// A device's address has changed.
    void ForgetAddresses();
    /// Lets go of the devices, which hold this in turn.
    void Close();

    void Send(uint32_t station, Ptr<const Packet> packet, Mac48Address to, uint16_t protocol);
    void Recall(uint32_t station, Mac48Address receiver);

    /// Calls `call(medium, now)`, and moves the timer as that requires.
    template <typename Call>
    void Tell(Call call)
    {
        call(*m_medium, NowNanos());
        Rearm();
    }

    const ffi::Medium& GetMedium() const;

  private:
    /// A packet that the medium knows by its handle.
    struct Held
    {
        Ptr<const Packet> packet;
        Mac48Address to;
        uint16_t protocol = 0;
    };

    uint32_t FindStation(Mac48Address address);
    Mac48Address AddressOf(uint32_t station) const;
    void Rearm();
    void OnTimer();
    void Drain();
    void Carry(const ffi::RadioEvent& event);
    void Trace(const TracedCallback<const WavelanFrame&>& source, const ffi::RadioEvent& event);
    void PassUp(const ffi::RadioEvent& event);
    void Report(const ffi::RadioEvent& event, LinkEvent what);

    rust::Box<ffi::Medium> m_medium = ffi::new_medium();
    /// By station.
    std::vector<Ptr<WavelanNetDevice>> m_devices;
    /// Made when it is first needed.
    std::map<Mac48Address, uint32_t> m_stationsByAddress;
    /// Receivers that were named, but are not on this channel.
    std::vector<Mac48Address> m_absent;
    /// Null once closed.
    std::unique_ptr<Courses> m_courses = std::make_unique<Courses>();
    /// By handle. Handle 0 is for no packet.
    std::vector<Held> m_held{1};
    std::vector<uint64_t> m_freeHandles;
    /// The times of the timers that have yet to fire, the earliest last. ns-3 cannot cancel an
    /// event that has a node's context.
    std::vector<uint64_t> m_timers;
    bool m_draining = false;
};

} // namespace ns3::jitroute

#endif
