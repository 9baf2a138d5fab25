# Rewrites r_reference.csv with R's own results. From the project's root:
#   Rscript tests/arima/r_reference.R
column <- function(file, name) read.csv(file.path("datasets", paste0(file, ".csv")))[[name]]
air <- log(column("airline_passengers", "passengers"))
cases <- list(
  airline = list(air, c(0, 1, 1), c(0, 1, 1, 12), "ML"),
  airline_css = list(air, c(1, 1, 1), c(0, 1, 1, 12), "CSS"),
  airline_gaps = list(replace(air, c(30, 31, 77, 143), NA), c(0, 1, 1), c(0, 1, 1, 12), "ML"),
  gas = list(log(column("uk_gas", "gas")), c(2, 1, 0), c(1, 1, 0, 4), "ML"),
  sales = list(column("series_m", "sales"), c(1, 1, 1), c(0, 0, 0, 1), "ML"),
  drivers = list(log(column("uk_road_casualties", "drivers")), c(1, 0, 1), c(1, 0, 0, 12), "ML")
)
rows <- lapply(names(cases), function(name) {
  case <- cases[[name]]
  fit <- arima(case[[1]], case[[2]], list(order = case[[3]][1:3], period = case[[3]][4]),
               method = case[[4]], kappa = 1e9, optim.control = list(reltol = 1e-13, maxit = 1000))
  ahead <- predict(fit, 14)
  found <- list(coef = coef(fit), stderr = sqrt(diag(vcov(fit))), sigma2 = fit$sigma2,
                loglik = fit$loglik, forecast = ahead$pred, forecast_se = ahead$se,
                last_residuals = tail(as.numeric(residuals(fit)), 5))
  data.frame(case = name, what = rep(names(found), lengths(found)),
             value = signif(unlist(lapply(found, as.numeric)), 8))
})
write.csv(do.call(rbind, rows), "tests/arima/r_reference.csv", row.names = FALSE, quote = FALSE)
