// asconfig.json turns off warning 112, about exported vectors: these never leave the module.

/** Bytes in a vector of four floats. */
export const VECTOR: i32 = 16;

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function square(a: v128): v128 {
  return f32x4.mul(a, a);
}

/** `sum + a·b`, in one step where the processor can. Only the last bit may then differ. */
export function plus(sum: v128, a: v128, b: v128): v128 {
  return f32x4.relaxed_madd(a, b, sum);
}

/** `sum - a·b`, likewise. */
export function minus(sum: v128, a: v128, b: v128): v128 {
  return f32x4.relaxed_nmadd(a, b, sum);
}
