// SPDX-License-Identifier: MIT

#ifndef JITROUTE_COURSES_H
#define JITROUTE_COURSES_H

#include "bridge.h"
#include "trace-connections.h"

#include "ns3/mobility-model.h"
#include "ns3/net-device.h"

namespace ns3::jitroute
{

/// Whether the model is known to move in straight lines, and to announce each turn.
bool AnnouncesTurns(const MobilityModel& model);

/**
 * Keeps a medium informed of where its stations are.
 *
 * A model that is known to move in straight lines, and to announce each turn, is read only after a
 * turn. Any other is read at each update.
 */
class Courses
{
  public:
    /// Adds the next station. Its node may get its mobility model until the first update.
    void Add(Ptr<NetDevice> device);

    /// The station is no longer followed, and needs no model.
    void Remove(uint32_t station);

    /// Throws std::invalid_argument if the station's node has no mobility model.
    void FindModel(uint32_t station);

    /// Throws likewise for any station.
    void Update(ffi::Medium& medium);

  private:
    struct Station
    {
        Ptr<NetDevice> device;
        Ptr<MobilityModel> model;
        bool isAnnounced = false;
        bool isDue = true;
    };

    static void OnTurn(Courses* courses, uint32_t station, Ptr<const MobilityModel>);

    std::vector<Station> m_stations;
    /// The stations that the next update reads.
    std::vector<uint32_t> m_due;
    TraceConnections m_connections;
};

} // namespace ns3::jitroute

#endif
