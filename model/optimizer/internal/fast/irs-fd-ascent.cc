// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-ascent.h"

#include "irs-fd-tuning.h"

#include <algorithm>

namespace ns3::irsfd::internal::fast
{

Ascent::Ascent(Objective& objective)
    : m_objective(objective),
      m_metric(objective)
{
}

void
Ascent::Forget()
{
    m_learnt = 0;
    m_scale = 1;
}

void
Ascent::ClearHeld(Vector& vector) const
{
    for (const Index level : m_held)
    {
        vector[level] = 0;
    }
}

void
Ascent::Survey(const Point& point, const Climb& climb, int age)
{
    m_free.swap(m_lastFree);
    m_objective.Differentiate(point, climb.phases, m_gradient);
    m_metric.Update(point, m_gradient, climb.phases, age);
    m_held.clear();
    for (Index i = m_objective.layout.BsLevel(); i < m_objective.layout.EndOfLevels(); ++i)
    {
        if (!climb.levels || (point.x[i] >= 0 && m_gradient[i] >= 0))
        {
            m_held.push_back(i);
        }
    }
    for (Index b = 0; !climb.levels && b < Count(m_objective.bands); ++b)
    {
        for (const Index user : m_objective.served.dl)
        {
            m_held.push_back(m_objective.layout.Share(b, user));
        }
    }
    const ScaledProblem& scaled = m_objective.scaled;
    for (Index b = 0;
         scaled.hasShapes && !(scaled.freeShapes && climb.levels) && b < Count(scaled.bands);
         ++b)
    {
        for (const Index user : m_objective.served.ul)
        {
            m_held.push_back(m_objective.layout.Shape(b, user));
        }
    }
    ClearHeld(m_gradient);
    m_free = m_gradient;
    m_metric.RemoveNulls(m_free);
}

void
Ascent::FindDirection()
{
    const Kernels& kernels = m_objective.scaled.kernels;
    const Index size = m_gradient.size();
    const int oldest = std::max(0, m_learnt - MEMORY);
    std::array<double, MEMORY> shares{};
    m_direction = m_free;
    for (int i = m_learnt - 1; i >= oldest; --i)
    {
        const Lesson& lesson = m_lessons[i % MEMORY];
        shares[i % MEMORY] =
            lesson.inverseProduct * kernels.dot(lesson.step.data(), m_direction.data(), size);
        kernels.addScaled(-shares[i % MEMORY], lesson.fall.data(), m_direction.data(), size);
    }
    ClearHeld(m_direction);
    m_metric.Apply(m_direction);
    m_direction *= m_scale;
    for (int i = oldest; i < m_learnt; ++i)
    {
        const Lesson& lesson = m_lessons[i % MEMORY];
        const double back =
            lesson.inverseProduct * kernels.dot(lesson.fall.data(), m_direction.data(), size);
        kernels.addScaled(shares[i % MEMORY] - back, lesson.step.data(), m_direction.data(), size);
    }
    ClearHeld(m_direction);
    m_metric.Steer(m_direction);
}

double
Ascent::GetLongestStep() const
{
    const ScaledProblem& scaled = m_objective.scaled;
    const Layout& layout = m_objective.layout;
    const double square =
        scaled.kernels.dot(m_direction.data(), m_direction.data(), scaled.shape.stride);
    double excess = std::sqrt(square / static_cast<double>(scaled.shape.elements + 1)) /
                    TUNING.ascent.maxRmsPhaseStepRad;
    for (Index i = layout.BsLevel(); i < layout.EndOfLevels(); ++i)
    {
        excess = std::max(excess, std::abs(m_direction[i]) / TUNING.ascent.maxLogStep);
    }
    for (Index b = 0; b < Count(scaled.bands); ++b)
    {
        for (const Index user : m_objective.served.dl)
        {
            excess =
                std::max(excess,
                         std::abs(m_direction[layout.Guard(b, user)]) / TUNING.ascent.maxLogStep);
        }
    }
    return 1 / std::max(excess, 1.0);
}

bool
Ascent::SearchLine(Point& point, double& value)
{
    const Kernels& kernels = m_objective.scaled.kernels;
    const Layout& layout = m_objective.layout;
    const double slope = kernels.dot(m_gradient.data(), m_direction.data(), point.x.size());
    if (!(slope > 0))
    {
        return false;
    }
    m_origin = point.x;
    double length = GetLongestStep();
    for (int attempt = 0; attempt < TUNING.ascent.maxBacktracks; ++attempt)
    {
        kernels.addScaled(length, m_direction.data(), point.x.data(), point.x.size());
        for (Index i = layout.BsLevel(); i < layout.EndOfLevels(); ++i)
        {
            point.x[i] = std::clamp(point.x[i], TUNING.ascent.minLevel, 0.0);
        }
        m_metric.Bend(m_origin, point.x);
        const double rise = m_objective.Evaluate(point) - value;
        if (rise >= TUNING.ascent.sufficientRise * length * slope)
        {
            value += rise;
            return true;
        }
        point.x = m_origin;
        const double parabolaTop = length * slope / (2 * (length * slope - rise));
        length *= parabolaTop > 0.1 ? parabolaTop : 0.1;
        if (m_learnt == 0)
        {
            m_scale = length;
        }
    }
    m_objective.Evaluate(point);
    return false;
}

void
Ascent::Learn(const Point& point)
{
    const Kernels& kernels = m_objective.scaled.kernels;
    const Index size = point.x.size();
    m_origin = point.x - m_origin;
    m_lastFree -= m_free;
    const double product = kernels.dot(m_origin.data(), m_lastFree.data(), size);
    if (!(product > 1e-100))
    {
        return;
    }
    m_direction = m_lastFree;
    m_metric.Apply(m_direction);
    const double modelled = kernels.dot(m_direction.data(), m_lastFree.data(), size);
    m_scale =
        std::clamp(product / (modelled + 1e-100), TUNING.ascent.minScale, TUNING.ascent.maxScale);
    Lesson& lesson = m_lessons[m_learnt++ % MEMORY];
    lesson.step.swap(m_origin);
    lesson.fall.swap(m_lastFree);
    lesson.inverseProduct = 1 / product;
}

bool
Ascent::Run(Point& point, Climb climb)
{
    climb.phases = climb.phases && !point.onGrid && m_objective.scaled.shape.elements > 0;
    climb.levels = climb.levels && !m_objective.scaled.fullPower;
    double value = m_objective.Evaluate(point);
    int age = 0; // Steps since the Metric started afresh
    int smallRises = 0;
    for (int step = 0; step < climb.steps; ++step)
    {
        const bool wasStiff = m_metric.IsStiff();
        Survey(point, climb, age);
        if (age > 0 && m_metric.IsStiff() == wasStiff)
        {
            Learn(point);
        }
        FindDirection();
        const double least = climb.tolerance * std::abs(value);
        const double promise =
            m_objective.scaled.kernels.dot(m_gradient.data(), m_direction.data(), point.x.size());
        if (promise >= 0 && promise <= 0.1 * least)
        {
            return true;
        }
        const double before = value;
        ++steps;
        if (!SearchLine(point, value))
        {
            if (age == 0 && m_learnt == 0)
            {
                return true;
            }
            Forget();
            age = 0;
            continue;
        }
        ++age;
        smallRises = value - before <= least ? smallRises + 1 : 0;
        if (smallRises == 2)
        {
            return true;
        }
    }
    return false;
}

} // namespace ns3::irsfd::internal::fast
