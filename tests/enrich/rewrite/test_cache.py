from enrich.rewrite.cache import BoundedCache


def test_the_cache_keeps_what_is_in_use_and_forgets_the_rest():
    computed = []

    def compute(key):
        computed.append(key)
        return key.upper()

    cache = BoundedCache(compute, lambda _key, value: len(value), budget=100)
    for number in range(1000):
        assert (cache["the"], cache[f"w{number}"]) == ("THE", f"W{number}")
    assert cache["w0"] == "W0"
    assert (computed.count("the"), computed.count("w0")) == (1, 2)
    assert sum(map(len, cache)) < 60
