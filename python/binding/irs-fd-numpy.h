// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_NUMPY_H
#define IRS_FD_NUMPY_H

#include "ns3/irs-fd-error.h"

#include <complex>
#include <Eigen/Core>
#include <nanobind/nanobind.h>
#include <string_view>

namespace ns3::irsfd::binding
{

// Arrays cross by the buffer protocol, which costs a tenth of what nanobind's ndarray does.

/// A view of an array. It is made and destroyed under the GIL, but may be read without.
class Array
{
  public:
    /// What is not an aligned array of native doubles or complex doubles is converted first.
    Array(const char* name, nanobind::handle given)
        : m_name(name)
    {
        if (!Open(given))
        {
            const auto convert = nanobind::module_::import_("irsfd._inputs").attr("to_complex");
            Require(Open(convert(name, given)), name, " is not an array of numbers");
        }
    }

    ~Array()
    {
        PyBuffer_Release(&m_view);
    }

    Array(const Array&) = delete;
    Array& operator=(const Array&) = delete;

    int GetNAxes() const
    {
        return m_view.ndim;
    }

    Eigen::Index GetSize(int axis) const
    {
        return axis < m_view.ndim ? m_view.shape[axis] : 1;
    }

    /// Fill a matrix from an array of its shape, or from one of a stack of such. A vector is a
    /// column.
    template <typename Matrix>
    void CopyTo(Matrix& matrix, Eigen::Index band = 0, Eigen::Index bands = 1) const
    {
        const int first = m_view.ndim == 3 ? 1 : 0;
        Require(m_view.ndim <= 3 && (first == 0 || GetSize(0) == bands) &&
                    GetSize(first) == matrix.rows() && GetSize(first + 1) == matrix.cols(),
                m_name,
                " has the wrong shape: the channels need ",
                matrix.rows(),
                " x ",
                matrix.cols(),
                bands > 1 ? ", with or without a first axis for the sub-bands" : "");
        const auto getStride = [this](int axis) {
            return axis < m_view.ndim ? m_view.strides[axis] / DOUBLE_BYTES : 0;
        };
        const Eigen::Index down = getStride(first);
        for (Eigen::Index column = 0; column < matrix.cols(); ++column)
        {
            const double* entry = static_cast<const double*>(m_view.buf) +
                                  first * band * getStride(0) + column * getStride(first + 1);
            for (Eigen::Index row = 0; row < matrix.rows(); ++row)
            {
                matrix(row, column) = {entry[row * down], m_complex ? entry[row * down + 1] : 0};
            }
        }
        const std::complex<double> sum = matrix.sum();
        Require(std::isfinite(sum.real() + sum.imag()), m_name, " holds NaN or an infinite entry");
    }

  private:
    static constexpr Py_ssize_t DOUBLE_BYTES = sizeof(double);

    bool Open(nanobind::handle given)
    {
        if (PyObject_GetBuffer(given.ptr(), &m_view, PyBUF_RECORDS_RO) != 0)
        {
            PyErr_Clear();
            return false;
        }
        const std::string_view format = m_view.format ? m_view.format : "";
        m_complex = format == "Zd";
        bool usable = (m_complex || format == "d") && (m_view.strides || m_view.ndim == 0) &&
                      reinterpret_cast<uintptr_t>(m_view.buf) % DOUBLE_BYTES == 0;
        for (int axis = 0; usable && axis < m_view.ndim; ++axis)
        {
            usable = m_view.strides[axis] % DOUBLE_BYTES == 0;
        }
        if (!usable)
        {
            PyBuffer_Release(&m_view);
        }
        return usable;
    }

    const char* m_name;
    Py_buffer m_view{};
    bool m_complex{false};
};

/// A new NumPy array of a shape, whose entries in row-major order are given by their places.
template <typename Entry>
nanobind::object
MakeArray(nanobind::handle shape, const Entry& getEntry)
{
    using Value = decltype(getEntry(0));
    // These are never released, as the interpreter may end before they do.
    static const nanobind::handle empty =
        nanobind::object(nanobind::module_::import_("numpy").attr("empty")).release();
    static const nanobind::handle type =
        nanobind::module_::import_("numpy")
            .attr("dtype")(
                std::is_integral_v<Value> ? "i8" : (std::is_floating_point_v<Value> ? "f8" : "c16"))
            .release();
    static_assert(sizeof(Value) == (std::is_arithmetic_v<Value> ? 8 : 16));
    nanobind::object array = empty(shape, type);
    Py_buffer view;
    if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_WRITABLE) != 0)
    {
        throw nanobind::python_error();
    }
    for (Eigen::Index n = 0; n < view.len / view.itemsize; ++n)
    {
        static_cast<Value*>(view.buf)[n] = getEntry(n);
    }
    PyBuffer_Release(&view);
    return array;
}

/// A new NumPy array with a vector's entries.
template <typename Vector>
nanobind::object
ToNumpy(const Vector& vector)
{
    return MakeArray(nanobind::int_(vector.size()),
                     [&vector](Eigen::Index n) { return vector[n]; });
}

/// Text that holds a file's name or a part of its contents, and so may not be UTF-8.
inline nanobind::object
ToText(const char* text)
{
    return nanobind::steal(PyUnicode_DecodeFSDefault(text));
}

} // namespace ns3::irsfd::binding

#endif // IRS_FD_NUMPY_H
