/* Lobatto IIIC on y' = -rate y covers this share of the way to zero in one step; z = rate dt. */
FUNCTION real lobatto_decay(real z)
{
    real gain = z + R(0.5) * z * z;
    return gain / (R(1.0) + gain);
}
