// SPDX-License-Identifier: MIT

#ifndef WAVELAN_HELPER_H
#define WAVELAN_HELPER_H

#include "wavelan-net-device.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/trace-helper.h"

namespace ns3
{

/**
 * Installs ns-2's radio.
 *
 * A capture (EnablePcap) holds the frames that a device sends and decodes, whoever they are for.
 */
class WavelanHelper : public PcapHelperForDevice
{
  public:
    WavelanHelper();

    /**
     * Sets an attribute of the devices yet to be installed. A bad one throws std::invalid_argument.
     * \param name The attribute of WavelanNetDevice.
     * \param value Its value.
     */
    void SetDeviceAttribute(std::string name, const AttributeValue& value);

    /**
     * \param nodes The nodes, which each get a device on one new channel.
     * \return The devices.
     */
    NetDeviceContainer Install(const NodeContainer& nodes) const;

    /**
     * \param nodes The nodes, which each get a device.
     * \param channel The channel that the devices join.
     * \return The devices.
     */
    NetDeviceContainer Install(const NodeContainer& nodes, Ptr<WavelanChannel> channel) const;

    /**
     * Fixes the devices' random streams.
     * \param devices The devices. Those of other kinds are skipped.
     * \param stream The first stream to use.
     * \return How many streams were used.
     */
    static int64_t AssignStreams(const NetDeviceContainer& devices, int64_t stream);

  private:
    void EnablePcapInternal(std::string prefix,
                            Ptr<NetDevice> device,
                            bool promiscuous,
                            bool isWholeName) override;

    ObjectFactory m_factory;
};

} // namespace ns3

#endif
