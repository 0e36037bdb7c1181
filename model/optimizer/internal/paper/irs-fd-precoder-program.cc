// SPDX-License-Identifier: GPL-2.0-only

// The concave terms see the K covariances only through their sum S, so each Newton step solves one
// system in (S, p), of Nt^2 + L unknowns. Three scalings keep terms 100 dB apart within double
// precision: each receiver is whitened at the reference, the transmit space is whitened by the
// gradient of h there, and each covariance is kept as a factor and stepped in its own frame.

#include "irs-fd-precoder-program.h"

#include "../../../common/detail/irs-fd-algebra.h"
#include "../../../common/detail/irs-fd-interruption.h"
#include "irs-fd-barrier.h"
#include "irs-fd-hermitian.h"
#include "irs-fd-log-det-terms.h"

#include <algorithm>

namespace ns3::irsfd::internal
{

namespace
{

using Eigen::Index;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// A term of the WSR, with powers as shares of their budgets. Its covariance is I at the reference.
struct WhitenedTerm
{
    double weight;
    VectorXd heard;
    MatrixXcd noise;
    MatrixXcd fromBs;
    MatrixXcd fromUsers;

    MatrixXcd GetSignalCovariance(const MatrixXcd& sum, const VectorXd& shares) const
    {
        return Times(Times(fromBs, sum), fromBs.adjoint()) +
               Times(fromUsers * shares.asDiagonal(), fromUsers.adjoint());
    }
};

/// The gradient and the negated Hessian of h in (S, p).
struct Derivatives
{
    MatrixXcd inSum;
    VectorXd inShares;
    MatrixXd curvature;
};

/// A point of the program, a step from one, or a gradient there.
struct Variables
{
    std::vector<MatrixXcd> users; ///< Each covariance's factor F; for a step, the D in F D F^H
    MatrixXcd sum;                ///< S
    VectorXd shares;              ///< p over its budget
    double spare{0};              ///< The share of the BS's budget that is not used
};

class PrecoderProgram : public BarrierProgram
{
  public:
    PrecoderProgram(const Problem& problem, const Allocation& reference)
        : m_fullPower(problem.fullPower),
          m_bsAmplitude(std::sqrt(problem.maxBsPowerW)),
          m_dlUsers(static_cast<Index>(problem.dlUsers.size())),
          m_antennas(m_dlUsers > 0 ? problem.GetDimensions().txAntennas : 0),
          m_budgetsW(reference.ulPowersW.size())
    {
        for (Index l = 0; l < m_budgetsW.size(); ++l)
        {
            m_budgetsW[l] = problem.ulUsers[l].maxPowerW;
        }
        SetTerms(problem, reference);
        EnterInterior(reference);
    }

    double GetDegree() const override
    {
        return CountBounds();
    }

    double Aim(double mu, double curvatureMu) override
    {
        const Derivatives h = GetDerivatives();
        const Variables pull = GetPull(h, mu);
        const VectorXd power = Stack(m_power, VectorXd::Zero(m_budgetsW.size()));
        const MatrixXd steps = SolveReduced(h, pull, power, curvatureMu);

        // The price of power moves so that the step keeps to the budget.
        const double spareYield = m_at.spare / curvatureMu;
        const double priceStep = m_dlUsers == 0
                                     ? 0
                                     : (power.dot(steps.col(0)) + spareYield * pull.spare) /
                                           (power.dot(steps.col(1)) + spareYield * m_at.spare);
        const VectorXd step = steps.col(0) - priceStep * steps.col(1);
        const MatrixXcd force = FromReals(h.curvature * step + priceStep * power, m_antennas);

        m_step = {{}, MatrixXcd::Zero(m_antennas, m_antennas), step.tail(m_budgetsW.size()), 0};
        m_step.shares *= m_fullPower ? 0 : 1;
        m_costSlope = m_sharePrices.dot(m_step.shares);
        double slope = pull.shares.dot(m_step.shares);
        for (Index k = 0; k < m_dlUsers; ++k)
        {
            const MatrixXcd change = (pull.users[k] - InFrame(k, force)) / curvatureMu;
            m_step.users.emplace_back((change + change.adjoint()) / 2);
            const MatrixXcd covariance = OutOfFrame(k, m_step.users[k]);
            m_step.sum += covariance;
            m_costSlope += Inner(m_prices[k], covariance);
            slope += Inner(pull.users[k], m_step.users[k]);
        }
        // The spare power takes its own Newton step, which is exact however small it is. Rounding
        // then leaves the budget missed by a trace, which is charged at the price of power.
        m_step.spare = spareYield * (pull.spare - priceStep * m_at.spare);
        m_costSlope += m_powerPrice * (Inner(m_power, m_step.sum) + m_step.spare);
        m_powerPrice += priceStep;
        return slope + (m_at.spare > 0 ? pull.spare * m_step.spare / m_at.spare : 0);
    }

    double GetGain(double step, double mu) override
    {
        double barrier = m_at.spare > 0 ? std::log1p(step * m_step.spare / m_at.spare) : 0;
        for (Index l = 0; !m_fullPower && l < m_budgetsW.size(); ++l)
        {
            const double change = step * m_step.shares[l];
            barrier += std::log1p(change / m_at.shares[l]);
            barrier += std::log1p(-change / (1 - m_at.shares[l]));
        }
        m_growth.clear();
        for (Index k = 0; k < m_dlUsers && std::isfinite(barrier); ++k)
        {
            m_growth.push_back(GetCholesky(GetIdentity() + step * m_step.users[k]));
            barrier += GetGramLogDet(m_growth.back());
        }
        if (!std::isfinite(barrier))
        {
            return -UNLIMITED;
        }
        const double h = GetH(m_at.sum + step * m_step.sum, m_at.shares + step * m_step.shares);
        return h - m_h - step * m_costSlope + mu * barrier;
    }

    void Move(double step) override
    {
        for (Index k = 0; k < m_dlUsers; ++k)
        {
            m_at.users[k] = Times(m_at.users[k], m_growth[k]);
        }
        m_at.shares += step * m_step.shares;
        m_at.spare += step * m_step.spare;
        Balance();
    }

    RelaxedPrecoders GetResult() const
    {
        RelaxedPrecoders result;
        result.ulPowersW = m_at.shares.cwiseProduct(m_budgetsW);
        result.objective = m_offset + GetH(m_at.sum, m_at.shares) - m_sharePrices.dot(m_at.shares);
        for (Index k = 0; k < m_dlUsers; ++k)
        {
            result.factors.emplace_back(m_bsAmplitude * Times(m_basis, m_at.users[k]));
            result.objective -= Inner(m_prices[k], Gram(m_at.users[k]));
        }
        return result;
    }

  private:
    static double Inner(const MatrixXcd& a, const MatrixXcd& b)
    {
        return a.cwiseProduct(b.conjugate()).sum().real();
    }

    double CountBounds() const
    {
        return static_cast<double>(m_dlUsers * m_antennas + 2 * m_budgetsW.size() + 1);
    }

    MatrixXcd GetIdentity() const
    {
        return MatrixXcd::Identity(m_antennas, m_antennas);
    }

    MatrixXcd InFrame(Index k, const MatrixXcd& gradient) const
    {
        return Times(m_at.users[k].adjoint(), Times(gradient, m_at.users[k]));
    }

    MatrixXcd OutOfFrame(Index k, const MatrixXcd& step) const
    {
        return Times(m_at.users[k], Times(step, m_at.users[k].adjoint()));
    }

    /// S and p as one real vector.
    static VectorXd Stack(const MatrixXcd& sum, const VectorXd& shares)
    {
        VectorXd both(sum.size() + shares.size());
        both.head(sum.size()) = ToReals(sum);
        both.tail(shares.size()) = shares;
        return both;
    }

    /// The merit's gradient, with power charged at its price. Its sum is where that moves S.
    Variables GetPull(const Derivatives& h, double mu) const
    {
        Variables pull{{},
                       MatrixXcd::Zero(m_antennas, m_antennas),
                       VectorXd::Zero(m_budgetsW.size()),
                       mu - m_powerPrice * m_at.spare};
        for (Index k = 0; k < m_dlUsers; ++k)
        {
            pull.users.push_back(InFrame(k, h.inSum - m_prices[k] - m_powerPrice * m_power));
            pull.users.back().diagonal().array() += mu;
            pull.sum += OutOfFrame(k, pull.users.back());
        }
        for (Index l = 0; !m_fullPower && l < m_budgetsW.size(); ++l)
        {
            const double share = m_at.shares[l];
            pull.shares[l] = h.inShares[l] - m_sharePrices[l] + mu / share - mu / (1 - share);
        }
        return pull;
    }

    /// The step in (S, p) at the present price of power, and its fall per unit of that price.
    MatrixXd SolveReduced(const Derivatives& h,
                          const Variables& pull,
                          const VectorXd& power,
                          double mu) const
    {
        // The compliance is the barrier's inverse Hessian, summed over the covariances.
        std::vector<MatrixXcd> covariances(m_at.users.size());
        std::transform(m_at.users.begin(), m_at.users.end(), covariances.begin(), Gram);
        const Index entries = m_antennas * m_antennas;
        const Eigen::ArrayXd shares = m_at.shares.array();
        VectorXd shareYields = VectorXd::Zero(shares.size());
        if (!m_fullPower)
        {
            shareYields = 1 / (mu / shares.square() + mu / (1 - shares).square());
        }
        MatrixXd compliance = MatrixXd::Zero(power.size(), power.size());
        compliance.topLeftCorner(entries, entries) = GetSandwichMap(covariances, m_antennas) / mu;
        compliance.diagonal().tail(shares.size()) = shareYields;

        MatrixXd right(power.size(), 2);
        right.col(0) = Stack(pull.sum / mu, shareYields.cwiseProduct(pull.shares));
        right.col(1) = compliance * power;
        MatrixXd system = simd::GetRealProduct(compliance, h.curvature);
        system.diagonal().array() += 1;
        return SolveLinear(system, right);
    }

    /// Keep the terms of h, and turn those of g into prices on each covariance and power.
    void SetTerms(const Problem& problem, const Allocation& reference)
    {
        const EffectiveChannel channel = Combine(problem.bands.front(), reference.reflection);
        std::vector<WhitenedTerm> terms;
        MatrixXcd gradientRoot(m_antennas, 0);
        for (const LogDetTerm& term : GetLogDetTerms(problem))
        {
            Interrupter::Poll();
            const MatrixXcd received = term.GetReceived(channel, reference);
            const MatrixXcd whitener = GetWhitener(received);
            terms.push_back(
                {term.weight,
                 term.heard,
                 Gram(whitener),
                 m_bsAmplitude * Times(whitener, term.FromBs(channel).leftCols(m_antennas)),
                 Times(whitener, term.FromUsers(channel) * m_budgetsW.cwiseSqrt().asDiagonal())});
            m_offset -= term.weight * GetGramLogDet(whitener);
            if (term.weight < 0)
            {
                m_offset -= term.weight * Times(whitener, received).squaredNorm();
                continue;
            }
            gradientRoot.conservativeResize(m_antennas, gradientRoot.cols() + received.rows());
            gradientRoot.rightCols(received.rows()) = terms.back().fromBs.adjoint();
        }
        m_basis = GetWhitener(gradientRoot).adjoint();
        m_power = Gram(m_basis.adjoint());
        m_prices.assign(m_dlUsers, MatrixXcd::Zero(m_antennas, m_antennas));
        m_sharePrices.setZero(m_budgetsW.size());
        for (WhitenedTerm& term : terms)
        {
            term.fromBs = Times(term.fromBs, m_basis);
            if (term.weight > 0)
            {
                m_terms.push_back(term);
                continue;
            }
            const MatrixXcd price = -term.weight * Gram(term.fromBs.adjoint());
            for (Index k = 0; k < m_dlUsers; ++k)
            {
                m_prices[k] += term.heard[k] * price;
            }
            m_sharePrices -= term.weight * term.fromUsers.colwise().squaredNorm().transpose();
        }
    }

    /// Start from the reference, plus in each direction the power that the first barrier pays for.
    void EnterInterior(const Allocation& reference)
    {
        const double mu = FIRST_GAP / CountBounds();
        const MatrixXcd inverseBasis = SolveLower(m_basis.adjoint(), GetIdentity()).adjoint();
        const MatrixXcd beams = Times(inverseBasis, reference.precoders[0].topRows(m_antennas));
        for (Index k = 0; k < m_dlUsers; ++k)
        {
            const MatrixXcd root = GetCholesky(GetIdentity() + m_prices[k]);
            const MatrixXcd spread = SolveLower(root, GetIdentity()).adjoint();
            const double scale = m_bsAmplitude > 0 ? 1 / m_bsAmplitude : 0;
            const MatrixXcd beam = scale * Times(root.adjoint(), beams.col(k));
            m_at.users.push_back(Times(spread, GetCholesky(mu * GetIdentity() + Gram(beam))));
        }
        m_at.shares.setOnes(m_budgetsW.size());
        for (Index l = 0; !m_fullPower && l < m_budgetsW.size(); ++l)
        {
            const double share = m_budgetsW[l] > 0 ? reference.ulPowersW[l] / m_budgetsW[l] : 0;
            m_at.shares[l] = std::min(share + mu / (1 + m_sharePrices[l]), 1 - mu / 2);
        }
        if (!m_fullPower && m_dlUsers > 0)
        {
            m_at.spare = std::max(1 - GetPower(), mu);
        }
        Balance();
    }

    double GetPower() const
    {
        double power = 0;
        for (const MatrixXcd& factor : m_at.users)
        {
            power += Times(m_basis, factor).squaredNorm();
        }
        return power;
    }

    /// Scale the covariances so that they and the spare power make up the budget, and sum them.
    void Balance()
    {
        const double total = GetPower() + m_at.spare;
        m_at.sum.setZero(m_antennas, m_antennas);
        for (MatrixXcd& factor : m_at.users)
        {
            factor /= std::sqrt(total);
            m_at.sum += Gram(factor);
        }
        m_at.spare /= m_at.spare > 0 ? total : 1;
    }

    /// h, less its value at the reference.
    double GetH(const MatrixXcd& sum, const VectorXd& shares) const
    {
        double h = 0;
        for (const WhitenedTerm& term : m_terms)
        {
            h += term.weight *
                 GetGramLogDet(GetCholesky(term.noise + term.GetSignalCovariance(sum, shares)));
        }
        return h;
    }

    /// Also notes h itself, for the line search.
    Derivatives GetDerivatives()
    {
        const Index entries = m_antennas * m_antennas;
        const Index ulUsers = m_budgetsW.size();
        Derivatives h{MatrixXcd::Zero(m_antennas, m_antennas),
                      VectorXd::Zero(ulUsers),
                      MatrixXd::Zero(entries + ulUsers, entries + ulUsers)};
        std::vector<MatrixXcd> gradients;
        m_h = 0;
        for (const WhitenedTerm& term : m_terms)
        {
            Interrupter::Poll();
            const MatrixXcd root =
                GetCholesky(term.noise + term.GetSignalCovariance(m_at.sum, m_at.shares));
            const MatrixXcd toBs = SolveLower(root, term.fromBs).adjoint();
            const MatrixXcd fromUsers = SolveLower(root, term.fromUsers);
            const MatrixXcd gradient = Gram(toBs);
            const MatrixXcd overlaps = Gram(fromUsers.adjoint());
            m_h += term.weight * GetGramLogDet(root);
            h.inSum += term.weight * gradient;
            h.inShares += term.weight * overlaps.diagonal().real();
            gradients.emplace_back(std::sqrt(term.weight) * gradient);
            h.curvature.bottomRightCorner(ulUsers, ulUsers) += term.weight * overlaps.cwiseAbs2();
            for (Index l = 0; l < ulUsers; ++l)
            {
                h.curvature.col(entries + l).head(entries) +=
                    term.weight * ToReals(Gram(Times(toBs, fromUsers.col(l))));
            }
        }
        h.curvature.topLeftCorner(entries, entries) = GetSandwichMap(gradients, m_antennas);
        h.curvature.bottomLeftCorner(ulUsers, entries) =
            h.curvature.topRightCorner(entries, ulUsers).transpose();
        return h;
    }

    bool m_fullPower;
    double m_bsAmplitude;
    Index m_dlUsers;
    Index m_antennas; ///< 0 if there is no DL user
    VectorXd m_budgetsW;
    std::vector<WhitenedTerm> m_terms; ///< Those of h
    MatrixXcd m_basis;                 ///< From the whitened transmit space to the antennas
    MatrixXcd m_power;                 ///< Its inner product with S is the power sent
    std::vector<MatrixXcd> m_prices;   ///< The gradient of g in each covariance
    VectorXd m_sharePrices;            ///< The gradient of g in each UL power
    double m_offset{0};                ///< The constant part of the objective
    double m_powerPrice{0};            ///< The multiplier of the BS's budget
    Variables m_at;
    Variables m_step;
    double m_h{0};                   ///< GetH() at m_at
    double m_costSlope{0};           ///< The rise of the linear terms over a whole step
    std::vector<MatrixXcd> m_growth; ///< What the step last tried does to each factor
};

} // namespace

RelaxedPrecoders
SolvePrecoderProgram(const Problem& problem, const Allocation& reference)
{
    PrecoderProgram program(problem, reference);
    FollowCentralPath(program);
    return program.GetResult();
}

MatrixXcd
RecoverPrecoder(const RelaxedPrecoders& relaxed, const MatrixXcd& dlChannel)
{
    MatrixXcd precoder = MatrixXcd::Zero(dlChannel.cols(), dlChannel.rows());
    for (Index k = 0; k < precoder.cols(); ++k)
    {
        const MatrixXcd signal = Times(dlChannel.row(k), relaxed.factors[k]);
        if (signal.norm() > 0)
        {
            precoder.col(k) = Times(relaxed.factors[k], signal.adjoint() / signal.norm());
        }
    }
    return precoder;
}

} // namespace ns3::irsfd::internal
