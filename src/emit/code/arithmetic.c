
/* Division rounds down. A result for the divisor 0 is never used. */
static inline $INTEGER $p_floor_mod($INTEGER a, $INTEGER b)
{
    $INTEGER rest = b == 0 ? 0 : a % b;
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

static inline $INTEGER $p_floor_div($INTEGER a, $INTEGER b)
{
    return b == 0 ? 0 : (a - $p_floor_mod(a, b)) / b;
}
