// SPDX-License-Identifier: MIT

#ifndef JITROUTE_WIFI_TAP_H
#define JITROUTE_WIFI_TAP_H

#include "bridge.h"
#include "trace-connections.h"

#include "ns3/wifi-mac.h"
#include "ns3/wifi-mode.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-common.h"

namespace ns3::jitroute
{

/// Turns a Wi-Fi device's traces into link events.
class WifiTap
{
  public:
    /// `lost` is the data packet that a Failed or Congested event cost, or null.
    using Listener = std::function<void(Mac48Address, ffi::LinkEvent, const DataDrop* lost)>;

    WifiTap(Ptr<WifiNetDevice> device, Listener listener);

  private:
    /// Unanswered attempts in a row, of the kinds that the MAC may repeat without limit.
    struct Failures
    {
        uint64_t count = 0;
        Time latest;
    };

    uint64_t CountFailures(Mac48Address neighbor) const;
    /// Returns how many came before it.
    uint64_t AddFailure(Mac48Address neighbor);
    void OnAcked(Ptr<const compat::Mpdu> mpdu);
    void OnDataFailed(Mac48Address neighbor);
    void OnRtsFailed(Mac48Address neighbor);
    void OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu);
    void OnDecoded(Ptr<const Packet> frame, double snr, WifiMode mode, WifiPreamble preamble);
    bool IsLinkFailure(WifiMacDropReason reason, Mac48Address neighbor) const;

    Listener m_listener;
    bool m_hasBlockAck;
    std::map<Mac48Address, Failures> m_failuresInARow;
    TraceConnections m_connections;
};

} // namespace ns3::jitroute

#endif
