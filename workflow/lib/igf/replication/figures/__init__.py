"""The paper's figures. They only draw."""
