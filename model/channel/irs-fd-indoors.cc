// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-indoors.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/irs-fd-units.h"

namespace ns3::irsfd
{

NS_OBJECT_ENSURE_REGISTERED(IrsFdIndoors);

TypeId
IrsFdIndoors::GetTypeId()
{
    static TypeId tid = TypeId("ns3::irsfd::IrsFdIndoors")
                            .SetParent<Object>()
                            .SetGroupName("IrsFd")
                            .AddConstructor<IrsFdIndoors>()
                            .AddAttribute("Depth",
                                          "The distance from the outer wall, in m.",
                                          DoubleValue(10),
                                          MakeDoubleAccessor(&IrsFdIndoors::m_depthM),
                                          MakeDoubleChecker<double>(0, 25))
                            .AddAttribute("HighLoss",
                                          "Whether the wall is mostly infrared-reflecting glass, "
                                          "and not concrete with plain glass.",
                                          BooleanValue(false),
                                          MakeBooleanAccessor(&IrsFdIndoors::m_highLoss),
                                          MakeBooleanChecker());
    return tid;
}

double
IrsFdIndoors::GetDepthM() const
{
    return m_depthM;
}

double
IrsFdIndoors::GetLossDb(double frequencyHz, double sigmas) const
{
    const double gigahertz = frequencyHz / 1e9;
    const double glassDb = m_highLoss ? 23 + 0.3 * gigahertz : 2 + 0.2 * gigahertz;
    const double glassShare = m_highLoss ? 0.7 : 0.3;
    const double wallDb =
        5 - ToDb(glassShare * FromDb(-glassDb) + (1 - glassShare) * FromDb(-5 - 4 * gigahertz));
    return wallDb + 0.5 * m_depthM + sigmas * (m_highLoss ? 6.5 : 4.4);
}

} // namespace ns3::irsfd
