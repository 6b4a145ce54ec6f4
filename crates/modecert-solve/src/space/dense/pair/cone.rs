//! The second-order cone x₀ ≥ ‖(x₁, x₂, x₃)‖, and the scaling of Nesterov and Todd in it.

use nalgebra::{Matrix4, Vector4};

/// The entries of a point.
pub const SIZE: usize = 4;

pub type Point = Vector4<f64>;

/// The identity of the Jordan product.
pub const UNIT: Point = Vector4::new(1.0, 0.0, 0.0, 0.0);

/// J x, which has the signs of the last three entries turned.
fn mirrored(x: &Point) -> Point {
    Vector4::new(x[0], -x[1], -x[2], -x[3])
}

/// ‖(x₁, x₂, x₃)‖.
pub fn radius(x: &Point) -> f64 {
    x.fixed_rows::<3>(1).norm()
}

/// x₀² − ‖(x₁, x₂, x₃)‖², which is positive inside the cone.
fn determinant(x: &Point) -> f64 {
    (x[0] - radius(x)) * (x[0] + radius(x))
}

pub fn inverse(x: &Point) -> Point {
    mirrored(x) / determinant(x)
}

/// The Jordan product x ∘ y.
pub fn product(x: &Point, y: &Point) -> Point {
    let mut product = x * y[0] + y * x[0];
    product[0] = x.dot(y);
    product
}

/// The u with x ∘ u = r.
pub fn divide(r: &Point, x: &Point) -> Point {
    let first = mirrored(x).dot(r) / determinant(x);
    let mut quotient = (r - x * first) / x[0];
    quotient[0] = first;
    quotient
}

/// The inverse of the longest step from x along d that stays in the cone. It is not above 0 if every step does.
pub fn reach(x: &Point, d: &Point) -> f64 {
    let size = determinant(x).sqrt();
    let (x, d) = (x / size, d / size);
    // The direction as it looks once x has been turned into the unit.
    let along = mirrored(&x).dot(&d);
    radius(&(d - x * ((along + d[0]) / (x[0] + 1.0)))) - along
}

/// W, with W z = W⁻¹ x, for a pair of points inside the cone.
pub struct Scaling {
    pub matrix: Matrix4<f64>,
    pub inverse: Matrix4<f64>,
    /// W².
    pub square: Matrix4<f64>,
    /// W z.
    pub point: Point,
}

impl Scaling {
    pub fn new(x: &Point, z: &Point) -> Self {
        let (x_size, z_size) = (determinant(x).sqrt(), determinant(z).sqrt());
        let (x_unit, z_unit) = (x / x_size, z / z_size);
        let middle = (x_unit + mirrored(&z_unit)) / (2.0 + 2.0 * x_unit.dot(&z_unit)).sqrt();
        let factor = (x_size / z_size).sqrt();
        // The boost that takes the unit to w is v vᵀ/v₀ − J, with v = w + e.
        let signs = Matrix4::from_diagonal(&mirrored(&Point::repeat(1.0)));
        let boost = |w: Point| (w + UNIT) * (w + UNIT).transpose() / (w[0] + 1.0) - signs;
        let matrix = boost(middle) * factor;
        Self {
            inverse: boost(mirrored(&middle)) / factor,
            square: (middle * middle.transpose() * 2.0 - signs) * (factor * factor),
            point: matrix * z,
            matrix,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const X: Point = Vector4::new(3.0, 1.0, -2.0, 0.5);
    const Z: Point = Vector4::new(0.2, -0.1, 0.05, 0.12);

    #[test]
    fn the_scaling_takes_both_points_to_one() {
        let scaling = Scaling::new(&X, &Z);
        assert!((scaling.inverse * X - scaling.point).norm() < 1e-13);
        assert!((scaling.square * Z - X).norm() < 1e-13);
        assert!((scaling.matrix * scaling.inverse - Matrix4::identity()).norm() < 1e-13);
    }

    #[test]
    fn division_undoes_the_product() {
        assert!((divide(&product(&X, &Z), &X) - Z).norm() < 1e-14);
        assert!((product(&X, &inverse(&X)) - UNIT).norm() < 1e-14);
    }

    #[test]
    fn the_longest_step_ends_on_the_boundary() {
        let direction = Vector4::new(-1.0, 2.0, 0.3, 0.0);
        let end = X + direction / reach(&X, &direction);
        assert!(end[0] > 0.0 && (end[0] - radius(&end)).abs() < 1e-13);
    }
}
