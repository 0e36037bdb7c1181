// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-outer-loop.h"

#include "ns3/irs-fd-units.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

constexpr uint32_t MEAN_WINDOW_SAMPLES = 32;
constexpr double FADE_FACTOR = 0.998;

/// Keeps rounding from failing a block whose SINR was predicted exactly.
constexpr double ROUNDING_MARGIN_DB = 0.002;
constexpr double MIN_MARGIN_DB = -10;
constexpr double MAX_MARGIN_DB = 30;
constexpr double MIN_STEP_DB = 0.5;

/// Errors under this cost less to cover in full than to trade against retransmissions.
constexpr double SMALL_ERROR_DB = 0.1;

} // namespace

void
RunningMean::Add(double sample)
{
    m_samples = std::min(m_samples + 1, MEAN_WINDOW_SAMPLES);
    m_mean += (sample - m_mean) / m_samples;
}

void
RunningMean::Fade(uint64_t samples)
{
    m_mean *= std::pow(FADE_FACTOR, samples);
}

bool
RunningMean::IsEmpty() const
{
    return m_samples == 0;
}

double
RunningMean::Get() const
{
    return m_mean;
}

OuterLoop::OuterLoop()
    : m_marginDb(ROUNDING_MARGIN_DB),
      m_margin(FromDb(m_marginDb))
{
}

double
OuterLoop::GetMargin() const
{
    return m_margin;
}

void
OuterLoop::Raise(double stepDb)
{
    m_marginDb += stepDb;
    m_margin = FromDb(m_marginDb);
}

void
OuterLoop::Update(bool decoded, double errorDb, double targetErrorRate)
{
    m_squaredErrorDb.Add(std::min(errorDb * errorDb, MAX_MARGIN_DB * MAX_MARGIN_DB));
    const double typicalErrorDb = std::sqrt(m_squaredErrorDb.Get());

    // The steps up and down balance at the target, and grow with the errors so as to settle soon.
    const double stepDb = std::max(MIN_STEP_DB, typicalErrorDb / 4);
    m_marginDb += decoded ? -stepDb * targetErrorRate / (1 - targetErrorRate) : stepDb;

    const double floorDb =
        typicalErrorDb < SMALL_ERROR_DB ? ROUNDING_MARGIN_DB + 3 * typicalErrorDb : MIN_MARGIN_DB;
    m_marginDb = std::clamp(m_marginDb, floorDb, MAX_MARGIN_DB);
    m_margin = FromDb(m_marginDb);
}

} // namespace ns3::irsfd::internal
