// SPDX-License-Identifier: MIT

#ifndef JITROUTE_WIFI_METER_H
#define JITROUTE_WIFI_METER_H

#include "bridge.h"
#include "trace-connections.h"

#include "ns3/jitroute-compat.h"
#include "ns3/jitroute-link-feedback.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state.h"
#include "ns3/wifi-phy.h"

#include <deque>

namespace ns3::jitroute
{

/// The channel access function that sends a MAC's ordinary data.
Ptr<Txop> FindDataTxop(const WifiMac& mac);

/// Measures a Wi-Fi device for SACA's estimators. With QoS, it watches the best-effort queue.
class WifiMeter
{
  public:
    explicit WifiMeter(Ptr<WifiNetDevice> device);

    /// What the MAC and the PHY saw since the previous call.
    MacSample TakeSample();

    /// The timings of sending an IP packet of `size` bytes, at most a second old.
    DcfTimings GetTimings(uint32_t size);

    using Mpdu = Ptr<const compat::Mpdu>;

    void OnAcked(Mpdu mpdu);
    void OnDropped(WifiMacDropReason reason, Mpdu mpdu);

  private:
    struct Queued
    {
        Ptr<const Packet> packet;
        Time since;
        /// ns-3.37 lets a frame expire while it is on the air, and it may still be acknowledged.
        bool discarded = false;
    };

    DcfTimings ReadTimings(uint32_t size) const;
    std::deque<Queued>::iterator Find(Mpdu mpdu);
    void Finish(Mpdu mpdu, bool served);
    void OnQueueChange(uint32_t before, uint32_t);
    void OnEnqueued(Mpdu mpdu);
    void OnDecoded(Ptr<const Packet> frame,
                   uint16_t,
                   WifiTxVector,
                   MpduInfo,
                   SignalNoiseDbm,
                   uint16_t);
    void OnPhyState(Time start, Time duration, WifiPhyState state);

    Ptr<WifiNetDevice> m_device;
    Ptr<Txop> m_txop;
    /// The latest neighbour to acknowledge a frame, or before that, a made-up one.
    Mac48Address m_peer;
    /// The unicast frames that the MAC has yet to finish with.
    std::deque<Queued> m_queued;
    rust::Box<ffi::Meter> m_meter = ffi::new_meter();
    DcfTimings m_timings;
    Time m_timingsExpire;
    TraceConnections m_connections;
};

} // namespace ns3::jitroute

#endif
