from .._kinds._survey import check_on as check_on
