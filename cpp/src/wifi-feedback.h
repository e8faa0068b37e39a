// SPDX-License-Identifier: MIT

#ifndef JITROUTE_WIFI_FEEDBACK_H
#define JITROUTE_WIFI_FEEDBACK_H

#include "trace-connections.h"

#include "ns3/jitroute-compat.h"
#include "ns3/jitroute-link-feedback.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mode.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-common.h"

#include <map>
#include <memory>

namespace ns3::jitroute
{

class WifiMeter;

/// Turns a Wi-Fi device's traces into link reports.
class WifiFeedback : public LinkFeedback
{
  public:
    explicit WifiFeedback(Ptr<WifiNetDevice> device);
    ~WifiFeedback() override;

    bool StartMeasuring() override;
    MacSample TakeSample() override;
    DcfTimings GetTimings(uint32_t size) override;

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
    void ReportLoss(LinkEvent event, Mac48Address neighbor, Ptr<const Packet> msdu);
    void OnDecoded(Ptr<const Packet> frame, double snr, WifiMode mode, WifiPreamble preamble);
    bool IsLinkFailure(WifiMacDropReason reason, Mac48Address neighbor) const;

    Ptr<WifiNetDevice> m_device;
    std::unique_ptr<WifiMeter> m_meter;
    bool m_hasBlockAck;
    std::map<Mac48Address, Failures> m_failuresInARow;
    TraceConnections m_connections;
};

} // namespace ns3::jitroute

#endif
