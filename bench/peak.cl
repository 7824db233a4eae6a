/* The device's FMA rate, from twelve independent chains. One chain alone would measure latency. */
__kernel void peak(__global real *out, int rounds, scalar factor)
{
    real chains[12];
    UNROLL for (int k = 0; k < 12; k++) chains[k] = (scalar)(k + (int)get_global_id(0));
    for (int round = 0; round < rounds; round++) {
        UNROLL for (int k = 0; k < 48; k++) chains[k % 12] = chains[k % 12] * factor + R(0.5);
    }
    UNROLL for (int k = 1; k < 12; k++) chains[0] += chains[k];
    out[get_global_id(0)] = chains[0];
}
