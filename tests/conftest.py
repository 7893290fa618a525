import pytest


@pytest.fixture(autouse=True, scope="session")
def ratings_cache_of_our_own(tmp_path_factory):
    """Tests leave nothing in the user's cache."""
    folder = tmp_path_factory.mktemp("ratings-cache")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("traffic_opt.ratings.cache.folder", lambda: folder)
        yield
