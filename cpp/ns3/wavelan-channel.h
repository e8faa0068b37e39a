// SPDX-License-Identifier: MIT

#ifndef WAVELAN_CHANNEL_H
#define WAVELAN_CHANNEL_H

#include "ns3/channel.h"

namespace ns3
{

class WavelanNetDevice;

namespace jitroute
{
class Air;
} // namespace jitroute

/// The medium that WavelanNetDevices share. Devices on different channels do not disturb each
/// other.
class WavelanChannel : public Channel
{
  public:
    /// \return The TypeId.
    static TypeId GetTypeId();
    WavelanChannel();
    ~WavelanChannel() override;

    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t index) const override;

  protected:
    void DoDispose() override;

  private:
    friend class WavelanNetDevice;

    Ptr<jitroute::Air> m_air;
};

} // namespace ns3

#endif
