// SPDX-License-Identifier: MIT

#include "courses.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/node.h"
#include "ns3/random-direction-2d-mobility-model.h"
#include "ns3/random-walk-2d-mobility-model.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/steady-state-random-waypoint-mobility-model.h"

#include <typeindex>
#include <utility>

namespace ns3::jitroute
{

// WaypointMobilityModel is not among them: a waypoint that is added late sets it moving in
// silence. Nor is a subclass, which may move as it likes under its parent's TypeId.
bool
AnnouncesTurns(const MobilityModel& model)
{
    static const std::set<std::type_index> classes = {
        typeid(ConstantPositionMobilityModel),
        typeid(ConstantVelocityMobilityModel),
        typeid(RandomDirection2dMobilityModel),
        typeid(RandomWalk2dMobilityModel),
        typeid(RandomWaypointMobilityModel),
        typeid(SteadyStateRandomWaypointMobilityModel)};
    return classes.count(typeid(model)) > 0;
}

void
Courses::Add(Ptr<NetDevice> device)
{
    m_due.push_back(m_stations.size());
    m_stations.push_back({device, nullptr});
}

void
Courses::Remove(uint32_t station)
{
    m_stations[station].device = nullptr;
}

void
Courses::Update(ffi::Medium& medium)
{
    // Reading a model can make it announce a turn, and a user's sink may then move another.
    for (size_t i = 0; i < m_due.size(); ++i)
    {
        const uint32_t id = m_due[i];
        if (!m_stations[id].device)
        {
            m_stations[id].isDue = false;
            continue;
        }
        FindModel(id);
        const Ptr<MobilityModel> model = m_stations[id].model;
        const Vector at = model->GetPosition();
        const Vector speed = m_stations[id].isAnnounced ? model->GetVelocity() : Vector();
        medium.set_course(NowNanos(), id, {at.x, at.y, at.z}, {speed.x, speed.y, speed.z});
        m_stations[id].isDue = !m_stations[id].isAnnounced;
    }
    const auto isDone = [this](uint32_t id) { return !m_stations[id].isDue; };
    m_due.erase(std::remove_if(m_due.begin(), m_due.end(), isDone), m_due.end());
}

void
Courses::FindModel(uint32_t id)
{
    Station& station = m_stations[id];
    if (station.model)
    {
        return;
    }
    const Ptr<Node> node = station.device->GetNode();
    station.model = node ? node->GetObject<MobilityModel>() : nullptr;
    if (!station.model)
    {
        throw std::invalid_argument(
            "jitroute: " + (node ? "node " + std::to_string(node->GetId()) : "a missing node") +
            " has a WaveLAN device but no position; install a mobility model on it");
    }
    station.isAnnounced = AnnouncesTurns(*station.model);
    if (station.isAnnounced)
    {
        m_connections.Connect(station.model,
                              "CourseChange",
                              MakeBoundCallback(&Courses::OnTurn, this, id));
    }
}

void
Courses::OnTurn(Courses* courses, uint32_t station, Ptr<const MobilityModel>)
{
    if (!std::exchange(courses->m_stations[station].isDue, true))
    {
        courses->m_due.push_back(station);
    }
}

} // namespace ns3::jitroute
